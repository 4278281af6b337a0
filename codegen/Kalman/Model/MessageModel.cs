using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>The sizes and the timing of a design's messages.</summary>
internal sealed class MessageModel
{
    /// <summary>The header and the CRC of the packet around a body.</summary>
    public const int EnvelopeBytes = 20;
    public const int LongestBody = ushort.MaxValue - EnvelopeBytes;

    /// <summary>A body that is kept to this length, where it can be, suits a small radio.</summary>
    private const int RadioBytes = 500 - EnvelopeBytes;
    private const int HeaderBytes = 3;
    private const int LengthBytes = 2;

    /// <summary>A message has room for the samples of so many steps, since late ones may arrive together.</summary>
    private const int BurstSteps = 8;

    private readonly KalmanSpec spec;
    private readonly FilterSize size;

    public MessageModel(KalmanSpec spec, FilterSize size, RealType real, bool isSent, bool hasRim)
    {
        this.spec = spec;
        this.size = size;
        IsSent = isSent;

        int Usual(int repeatWidth) =>
            HeaderBytes + Copies * LengthBytes + UsualSection(real.Bytes) + (Copies - 1) * UsualSection(repeatWidth);
        HasNarrowRepeats = isSent && Usual(real.Bytes) > RadioBytes && Usual(4) <= RadioBytes;

        var burst = Math.Max(Period, BurstSteps);
        var inputRoom = InputBytes(burst + 1, real.Bytes);
        var newest = HeaderBytes + LengthBytes + inputRoom + SampleBytes(burst, real.Bytes, withStd: true);
        var records = Math.Max(RadioBytes, Math.Max(newest, Usual(HasNarrowRepeats ? 4 : real.Bytes)));
        var estimate = spec.IsOpen ? (size.Parameters + EstimateValues(size.States)) * real.Bytes
            : hasRim ? 1 + size.Members * NumberBytes + EstimateValues(size.Joint) * real.Bytes
            : 0;
        LeastBytes = estimate + HeaderBytes + LengthBytes + UsualSection(real.Bytes);
        MaxBytes = isSent ? Math.Min(estimate + records, LongestBody) : 0;
        SectionBytes = Math.Max(1, MaxBytes - estimate - HeaderBytes - LengthBytes);
        SampleRoom = SectionBytes - Math.Min(inputRoom, SectionBytes / 2);
    }

    /// <summary>Whether the filter writes messages at all.</summary>
    public bool IsSent { get; }

    /// <summary>So many messages carry each record, so that two lost ones in a row cost nothing.</summary>
    public int Copies { get; } = 3;

    public int Period => spec.MessagePeriodSteps;

    /// <summary>Whether a double build repeats its records in floats, which it does only to keep within 500 bytes.</summary>
    public bool HasNarrowRepeats { get; }

    /// <summary>The body of a message without any repeats, at the sensors' rates.</summary>
    public int LeastBytes { get; }

    public int MaxBytes { get; }

    public int SectionBytes { get; }

    public int SampleRoom { get; }

    /// <summary>This and <see cref="NumberBytes"/> follow from what the fingerprint covers, so all nodes agree on them.</summary>
    public int AgeBytes => spec.HistorySteps + Period <= 200 ? 1 : 2;

    public int NumberBytes
    {
        get
        {
            var largest = spec.Landmarks.Select(landmark => landmark.Number).Append(spec.Graph.Agents).Max();
            return spec.IsOpen || largest > ushort.MaxValue ? 4 : largest > byte.MaxValue ? 2 : 1;
        }
    }

    public int OverdueSteps => spec.DelaySteps + Copies * Period;

    /// <summary>What each overdue step adds to the process noise: as much again in every tenth of a second.</summary>
    public double OverdueGrowth => Math.Min(spec.SampleTime / 0.1, 0.4);

    public int TimeoutSteps => Math.Max(spec.StepsIn(1), 10 * Period) + spec.DelaySteps;

    private static int EstimateValues(int states) => states + states * (states + 1) / 2;

    private int UsualSection(int width) => InputBytes(Period, width) + SampleBytes(Period, width, withStd: false);

    private int InputBytes(int steps, int width) => size.Inputs == 0 ? 0 : AgeBytes + steps * (1 + size.Inputs * width);

    private int SampleBytes(int steps, int width, bool withStd)
    {
        var bytes = 0L;
        foreach (var (sensor, targets) in spec.Sensors.Zip(size.Targets))
        {
            var values = sensor.Outputs.Count * (withStd ? 2 : 1);
            var record = 1 + AgeBytes + (sensor.IsRelative ? NumberBytes : 0) + width / 2 + values * width;
            bytes += (long)Math.Ceiling(sensor.Rate * spec.SampleTime * steps - 1e-6) * targets * record;
        }

        return (int)Math.Min(bytes, int.MaxValue / 8);
    }
}
