using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Writes a sample table: a row for each sample. Disposing flushes; the stream stays open.</summary>
internal sealed class SampleTableWriter : IDisposable
{
    public const string ReferenceName = "reference";

    private readonly KalmanSpec spec;
    private readonly CsvWriter csv;
    private readonly int valueColumns;
    private readonly int stdColumns;

    public SampleTableWriter(KalmanSpec spec, Stream stream)
    {
        this.spec = spec;
        stdColumns = spec.Sensors.Max(sensor => sensor.Outputs.Count);
        valueColumns = Math.Max(stdColumns, spec.Inputs.Count + (spec.Controller is null ? 0 : spec.States.Count));
        csv = new CsvWriter(stream);
        csv.Header(
            ["time", "agent", "sensor", "other", "arrival", .. Numbered("value", valueColumns), .. Numbered("std", stdColumns)]);
    }

    public void Write(SampleHeader header, ReadOnlySpan<double> values, ReadOnlySpan<double> std)
    {
        csv.Numbers([header.Time, header.Agent]);
        csv.Text(header.Sensor switch
        {
            IKalmanObserver.InputSensor => SensorSpec.InputName,
            IKalmanObserver.ReferenceSensor => ReferenceName,
            var sensor => spec.Sensors[sensor].Name,
        });
        csv.Numbers([header.Other == 0 ? double.NaN : header.Other, header.Arrival]);
        WritePadded(values, valueColumns);
        WritePadded(std, stdColumns);
        csv.EndRow();
    }

    public void Dispose() => csv.Dispose();

    private static IEnumerable<string> Numbered(string name, int count) =>
        Enumerable.Range(1, count).Select(number => $"{name}{number}");

    private void WritePadded(ReadOnlySpan<double> numbers, int columns)
    {
        for (var column = 0; column < columns; column++)
        {
            csv.Number(column < numbers.Length ? numbers[column] : double.NaN);
        }
    }
}
