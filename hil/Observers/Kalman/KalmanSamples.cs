using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Whose sample it is, of what, and of when.</summary>
/// <param name="Agent">The agent that took it.</param>
/// <param name="Sensor">The sensor's index in the spec, or that of the inputs or of the reference.</param>
/// <param name="Other">The agent or landmark that it is of; 0 for none, and where the sensor does not say.</param>
/// <param name="Time">When it was taken, in seconds.</param>
internal readonly record struct SampleHeader(int Agent, int Sensor, int Other, double Time)
{
    /// <summary>When its own node had it, in seconds; only the rig's sample table needs it.</summary>
    public double Arrival { get; init; } = Time;
}

/// <summary>The samples that reach a fleet's nodes in one step, in order of arrival. It is refilled for each.</summary>
internal sealed class KalmanSamples
{
    private readonly List<Entry> entries = [];
    private readonly List<double> numbers = [];

    public int Count => entries.Count;

    public SampleHeader this[int index] => entries[index].Header;

    /// <summary>The step that takes a sample: the first at or after its arrival.</summary>
    public static long StepOf(double arrival, double sampleTime)
    {
        var time = StepTime.FromSeconds(arrival, sampleTime);
        return time.Fraction == 0 ? time.Step : time.Step + 1;
    }

    public Span<double> Values(int index) =>
        CollectionsMarshal.AsSpan(numbers).Slice(entries[index].First, entries[index].Values);

    /// <summary>Empty unless the sample brings its own accuracy.</summary>
    public ReadOnlySpan<double> Std(int index) =>
        CollectionsMarshal.AsSpan(numbers).Slice(entries[index].First + entries[index].Values, entries[index].Stds);

    public void Add(SampleHeader header, ReadOnlySpan<double> values, ReadOnlySpan<double> std)
    {
        entries.Add(new Entry(header, numbers.Count, values.Length, std.Length));
        numbers.AddRange(values);
        numbers.AddRange(std);
    }

    public void RemoveAt(int index) => entries.RemoveAt(index);

    public void Clear()
    {
        entries.Clear();
        numbers.Clear();
    }

    private readonly record struct Entry(SampleHeader Header, int First, int Values, int Stds);
}
