using EmbeddedObserver.Designer.Certificates;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Sampled;

/// <summary>
/// A penalty that keeps the tuner among the gains which <see cref="SmallGain"/> proves stable under switching. The scaling S of
/// that proof is tuned along with the gains, as (I + X)S.
/// </summary>
internal sealed class SwitchingBarrier(SampledModel model, double lambdaMax)
{
    /// <summary>The barrier stands a little beyond λmax, which leaves the final proof some room.</summary>
    private const double Room = 1.005;

    private Matrix scaling = model.InnovationWhitening();
    private double weight;

    /// <summary>The number of entries of X.</summary>
    public int Count => model.Outputs * model.Outputs;

    /// <summary>About the arithmetic operations of one evaluation.</summary>
    public double Work => 300 * Math.Pow(model.States + model.Outputs * model.Delay + 8, 3);

    /// <summary>Gains between these and the uncoupled ones that are inside the barrier.</summary>
    public Gains Admit(Gains gains) =>
        Gains.Retreats(gains, Gains.Uncoupled(model.Kalman.Gain)).First(trial => trial.IsUncoupled || Entropy(trial, scaling) is not null);

    /// <summary>Makes the penalty equal a value at these gains.</summary>
    public void Weigh(Gains gains, double value) => weight = Entropy(gains, scaling) is ( > 0 and var entropy, _, _, _) ? value / entropy : 0;

    /// <summary>The penalty and its gradient by the gains; fills that by X. Null outside the barrier.</summary>
    public (double Value, Gains Gradient)? At(Gains gains, ReadOnlySpan<double> x, Span<double> byX)
    {
        if (Entropy(gains, Moved(x)) is not var (value, byA, byU, byScaling))
        {
            return null;
        }

        Flat.Of(weight * byScaling.TransposeAndMultiply(scaling)).CopyTo(byX);
        return (weight * value, new Gains(-weight * byA.TransposeAndMultiply(model.C * model.F), -weight * byU, -weight * byU));
    }

    public void MoveTo(ReadOnlySpan<double> x) => scaling = Moved(x);

    public Matrix? Lyapunov(Gains gains) => new SmallGain(model.Dynamics(gains), lambdaMax, scaling).Candidate();

    private Matrix Moved(ReadOnlySpan<double> x) => scaling + Matrix.Build.Dense(model.Outputs, model.Outputs, x.ToArray()) * scaling;

    private (double Value, Matrix ByA, Matrix ByU, Matrix ByScaling)? Entropy(Gains gains, Matrix at) =>
        new SmallGain(model.Dynamics(gains), Room * lambdaMax, at).Entropy(model.States);
}
