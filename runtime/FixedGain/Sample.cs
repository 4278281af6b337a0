using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>What one agent's sensors say about one step. Its values are y, u, r, u_ref and z, in that order.</summary>
internal sealed class Sample(ObserverShape shape) : TimedSample(LengthOf(shape))
{
    public Span<double> Y => Values[..shape.Outputs];

    public Span<double> U => Values.Slice(shape.Outputs, shape.Inputs);

    /// <summary>r and then u_ref, as <see cref="IRegulator.Command"/> takes them.</summary>
    public Span<double> Reference => Values.Slice(shape.Outputs + shape.Inputs, shape.States + shape.Inputs);

    public Span<double> R => Reference[..shape.States];

    public Span<double> URef => Reference[shape.States..];

    /// <summary>zᵢⱼ, one value per slot and output.</summary>
    public Span<double> Z => Values[^(shape.Neighbours * shape.Outputs)..];

    public static int LengthOf(ObserverShape shape) => shape.States + 2 * shape.Inputs + (1 + shape.Neighbours) * shape.Outputs;

    public Span<double> ZOf(int slot) => Z.Slice(slot * shape.Outputs, shape.Outputs);

    public override uint Channels
    {
        get
        {
            var outputs = 0u;
            for (var output = 0; output < Y.Length; output++)
            {
                outputs |= double.IsFinite(Y[output]) ? 1u << output : 0;
            }

            return outputs;
        }
    }
}
