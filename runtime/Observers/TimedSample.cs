namespace EmbeddedObserver.Runtime.Observers;

/// <summary>
/// Values with the time at which they were measured. The observer says what each place holds. A reusable buffer, in which NaN is
/// a missing value.
/// </summary>
internal class TimedSample
{
    private readonly double[] values;

    public TimedSample(int length)
    {
        values = new double[length];
        Clear();
    }

    /// <summary>In seconds; NaN when the sensor gave none.</summary>
    public double Time { get; set; }

    /// <summary>When the node had it, on the same time base; NaN when that is not known.</summary>
    public double Arrival { get; set; }

    public Span<double> Values => values;

    /// <summary>A bit for each of the observer's outputs or sensors of which this holds a value, for the status.</summary>
    public virtual uint Channels => 0;

    public void Clear()
    {
        Time = double.NaN;
        Arrival = double.NaN;
        Values.Fill(double.NaN);
    }

    /// <summary>Takes over the finite ones of another sample's <see cref="Values"/>.</summary>
    public void Merge(ReadOnlySpan<double> other) => Merge(values, other);

    public static void Merge(Span<double> values, ReadOnlySpan<double> other)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = double.IsFinite(other[i]) ? other[i] : values[i];
        }
    }
}
