using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>What one agent's sensors say about one step. A reusable buffer, in which NaN is a missing value.</summary>
internal sealed class Sample
{
    private readonly double[] values;
    private readonly ObserverShape shape;

    public Sample(ObserverShape shape)
    {
        this.shape = shape;
        values = new double[LengthOf(shape)];
        Clear();
    }

    /// <summary>In seconds; NaN when the sensor gave none.</summary>
    public double Time { get; set; }

    /// <summary>y, u, r, u_ref and z, in that order.</summary>
    public Span<double> Values => values;

    public Span<double> Y => values.AsSpan(0, shape.Outputs);

    public Span<double> U => values.AsSpan(shape.Outputs, shape.Inputs);

    /// <summary>r and then u_ref, as <see cref="IRegulator.Command"/> takes them.</summary>
    public Span<double> Reference => values.AsSpan(shape.Outputs + shape.Inputs, shape.States + shape.Inputs);

    public Span<double> R => Reference[..shape.States];

    public Span<double> URef => Reference[shape.States..];

    /// <summary>zᵢⱼ, one value per slot and output.</summary>
    public Span<double> Z => values.AsSpan(values.Length - shape.Neighbours * shape.Outputs);

    public static int LengthOf(ObserverShape shape) => shape.States + 2 * shape.Inputs + (1 + shape.Neighbours) * shape.Outputs;

    public Span<double> ZOf(int slot) => Z.Slice(slot * shape.Outputs, shape.Outputs);

    public void Clear()
    {
        Time = double.NaN;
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
