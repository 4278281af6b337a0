using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>
/// A penalty that keeps the tuner among the gains which <see cref="SmallGain"/> proves stable under switching. The entropy's rise
/// over a slight widening grows as one over the root of the distance to that boundary, so its logarithm is a barrier. The scaling
/// S of the proof is tuned along with the gains, as (I + X)S.
/// </summary>
internal sealed class SwitchingBarrier(SampledModel model, double lambdaMax)
{
    /// <summary>Both are above 1, which leaves the final proof some room.</summary>
    private const double Narrow = 1.001, Wide = 1.0011;

    private Matrix scaling = model.InnovationWhitening();
    private double weight, usualRise;

    /// <summary>The number of entries of X.</summary>
    public int Count => model.Outputs * model.Outputs;

    /// <summary>About the arithmetic operations of one evaluation.</summary>
    public double Work => 600 * Math.Pow(model.States + model.Outputs * model.Delay + 8, 3);

    /// <summary>Gains between these and the uncoupled ones that are well inside the barrier.</summary>
    public Gains Admit(Gains gains)
    {
        gains = Gains.Retreats(gains, Gains.Uncoupled(model.Kalman.Gain))
            .First(trial => trial.IsUncoupled || Entropy(trial, scaling, widening: 1.1) is not null);
        usualRise = Entropy(gains, scaling, Wide)?.Value - Entropy(gains, scaling, Narrow)?.Value ?? 0;
        return gains;
    }

    /// <summary>Sets about how much cost the barrier may keep the gains from saving.</summary>
    public void Weigh(double cost) => weight = cost;

    /// <summary>The penalty and its gradient by the gains; fills that by X. Null outside the barrier.</summary>
    public (double Value, Gains Gradient)? At(Gains gains, ReadOnlySpan<double> x, Span<double> byX)
    {
        var moved = Moved(x);
        if (Entropy(gains, moved, Wide) is not { } wide || Entropy(gains, moved, Narrow) is not { } narrow)
        {
            return null;
        }

        var rise = wide.Value - narrow.Value;
        var slope = weight / (usualRise + rise);
        var (byA, byU) = (slope * (wide.ByA - narrow.ByA), slope * (wide.ByU - narrow.ByU));
        Flat.Of(slope * (wide.ByScaling - narrow.ByScaling).TransposeAndMultiply(scaling)).CopyTo(byX);
        return (weight * Math.Log(1 + rise / usualRise), new Gains(-byA.TransposeAndMultiply(model.C * model.F), -byU, -byU));
    }

    public void MoveTo(ReadOnlySpan<double> x) => scaling = Moved(x);

    public Matrix? Lyapunov(Gains gains) => new SmallGain(model.Dynamics(gains), lambdaMax, scaling).Candidate();

    private Matrix Moved(ReadOnlySpan<double> x) =>
        scaling + Matrix.Build.Dense(model.Outputs, model.Outputs, x.ToArray()) * scaling;

    private Entropy? Entropy(Gains gains, Matrix at, double widening) =>
        new SmallGain(model.Dynamics(gains), lambdaMax, at, widening).Entropy(model.States);
}
