using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>A table with a row per sample: time, agent, sensor, value1…, and perhaps other, arrival and std1….</summary>
internal sealed class SampleTable : SampleFile
{
    private const int Agent = 0;
    private const int Sensor = 1;
    private const int Other = 2;
    private const int Arrival = 3;
    private const int FirstValue = 4;

    private readonly KalmanSpec spec;
    private readonly List<(string Name, int Sensor, int Values)> sensors;
    private readonly Dictionary<string, int> sensorOfText = [];

    /// <summary>One more than any sensor has, so that a value too many is seen.</summary>
    private readonly int width;

    public SampleTable(MappedFile file, KalmanSpec spec, LogOrigin origin)
        : base(file)
    {
        this.spec = spec;
        sensors = [.. spec.Sensors.Select((sensor, index) => (sensor.Name, index, sensor.Outputs.Count))];
        if (spec.Inputs.Count > 0)
        {
            sensors.Add((SensorSpec.InputName, IKalmanObserver.InputSensor, spec.Inputs.Count));
        }

        if (spec.Controller is not null)
        {
            var values = spec.States.Count + spec.Inputs.Count;
            sensors.Add((SampleTableWriter.ReferenceName, IKalmanObserver.ReferenceSensor, values));
        }

        width = sensors.Max(sensor => sensor.Values) + 1;
        LogColumn[] columns =
        [
            new("agent", CellKind.Text, IsOptional: true),
            new("sensor", CellKind.Text, IsOptional: true),
            new("other", CellKind.Text, IsOptional: true),
            new("arrival", CellKind.Time, IsOptional: true),
            .. Enumerable.Range(1, width).Select(number => new LogColumn($"value{number}", IsOptional: true)),
            .. Enumerable.Range(1, width).Select(number => new LogColumn($"std{number}", IsOptional: true)),
        ];
        Table = LogTable.Open(file.Path, columns, file.Options, origin);
        if (((int[])[Agent, Sensor, FirstValue]).Where(column => !Table.Has(column)).ToList() is [var absent, ..])
        {
            Table.Dispose();
            throw new InputException(
                $"{file.Path}: has no column '{columns[absent].Name}', so it is no sample table (time,agent,sensor,value1,…); " +
                "name its columns with --output, as in --output 'X{i}', or with a log map");
        }
    }

    public override LogTable Table { get; }

    public override bool HasSamples => true;

    /// <summary>Its rows may stand in any order, and that of their arrival is the natural one.</summary>
    public override IEnumerable<LogNote> Notes => base.Notes.Where(note => note.Kind != "reordered");

    protected override int IdColumn => spec.IsOpen ? Agent : -1;

    protected override void Read(LogRow row, Roster roster, List<LoggedSample> samples)
    {
        var (agentText, sensorText) = (Table.Text(row, Agent) ?? "", Table.Text(row, Sensor) ?? "");
        if (roster.AgentOf(agentText) is not { } agent)
        {
            Refuse(row, agentText, $"'{Entry.Shorten(agentText)}' is no agent; the design has agents 1 to {spec.Graph.Agents}");
            return;
        }

        var cells = row.Values.AsSpan(FirstValue, width);
        var count = cells.LastIndexOfAnyExcept(double.NaN) + 1;
        if (count == 0)
        {
            samples.Add(LoggedSample.Empty(row.Time, agent) with { Arrival = ArrivalOf(row, Arrival) });
            return;
        }

        var place = PlaceOf(sensorText);
        if (FaultOf(sensorText, place, count) is { } fault)
        {
            Refuse(row, sensorText, fault);
            return;
        }

        var (_, sensor, values) = sensors[place];
        var other = 0;
        if (sensor >= 0 && Table.Text(row, Other) is { } id and not "0" && roster.IsRelative(sensor))
        {
            other = roster.OtherOf(id) ?? agent;
            if (other == agent)
            {
                CountUnknownOther(sensor, row, id);
                return;
            }
        }

        // A reference may leave out its input.
        values = sensor == IKalmanObserver.ReferenceSensor && count <= spec.States.Count ? spec.States.Count : values;
        var std = row.Values.AsSpan(FirstValue + width, values);
        samples.Add(new LoggedSample(new SampleHeader(agent, sensor, other, row.Time), cells[..values].ToArray())
        {
            Std = sensor >= 0 && std.ContainsAnyExcept(double.NaN) ? std.ToArray() : [],
            Arrival = ArrivalOf(row, Arrival),
            Place = HeedsArrivals && Table.Has(Arrival) ? row.Place : 0,
        });
    }

    private int PlaceOf(string name)
    {
        if (!sensorOfText.TryGetValue(name, out var place))
        {
            sensorOfText[name] = place = Names.Find(sensors.ConvertAll(sensor => sensor.Name), name);
        }

        return place;
    }

    private string? FaultOf(string typed, int place, int count)
    {
        if (place < 0)
        {
            var advice = Names.Advice(typed, sensors.ConvertAll(sensor => sensor.Name));
            return $"'{Entry.Shorten(typed)}' is no sensor of the design; {advice}";
        }

        var (name, sensor, values) = sensors[place];
        if (count > values)
        {
            return $"'{name}' has {values} {(values == 1 ? "value" : "values")}, but this row has a value{count}";
        }

        return sensor != IKalmanObserver.ReferenceSensor && !Table.Has(FirstValue + values - 1)
            ? $"'{name}' has {values} values, but the table has no column 'value{values}'"
            : null;
    }

    private void Refuse(LogRow row, string text, string cause)
    {
        if (!File.Options.SkipUnreadable)
        {
            throw InputException.At(Table.Path, row.Line, $"{cause} (--skip-unreadable leaves such rows out)");
        }

        Count("foreign_samples", "left out, as the agent, the sensor or the number of values is not the design's", row, text);
    }
}
