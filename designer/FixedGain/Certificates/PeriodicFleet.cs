using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>
/// The coupled modes of a fleet whose agents all have a slow sensor's samples in the same steps. The agents are then still
/// alike, so each λ has a periodic loop of its own.
/// </summary>
internal sealed class PeriodicFleet(SampledModel model, double lambdaMax)
{
    private static readonly double[] Shares = [1, 0.875, 0.75, 0.5, 0.25, 0.125, 1.0 / 64];

    /// <summary>The eigenvalues that are examined.</summary>
    public IEnumerable<double> Lambdas => Shares.Select(share => share * lambdaMax);

    /// <summary>The largest factor by which any examined mode changes in one period.</summary>
    /// <param name="sampled">The gains on the terms of a step in which the slow sensor has a sample.</param>
    /// <param name="between">The gains on those of the other steps.</param>
    /// <param name="period">The steps from one sample to the next.</param>
    public double SpectralRadius(Gains sampled, Gains between, int period)
    {
        // A sample's own term acts at once, and its neighbour terms after the link delay.
        var late = model.Delay % period;
        var first = Loop(sampled, late == 0 ? sampled : between);
        var delayed = Loop(between, sampled);
        var other = Loop(between, between);
        return Lambdas.Max(lambda =>
        {
            var rest = other.At(lambda);
            var afterFirst = late == 0
                ? rest.Power(period - 1)
                : rest.Power(period - 1 - late) * delayed.At(lambda) * rest.Power(late - 1);
            return Eigenvalues.SpectralRadius(afterFirst * first.At(lambda));
        });
    }

    private CoupledLoop Loop(Gains own, Gains coupling) => model.Dynamics(coupling with { L = own.L }).Lifted();
}
