using EmbeddedObserver.Designer.Designs;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Sampled;

namespace EmbeddedObserver.Cli.Reports;

/// <summary>The steady-state errors that a design promises when its model holds and nothing is lost.</summary>
internal sealed class PredictedErrors(Design design)
{
    private readonly FleetCovariance covariance = new(
        new SampledModel(design.Spec),
        new Gains(design.Sampled.L, design.Sampled.K, design.Sampled.M),
        LaplacianSpectrum.Of(design.Spec.Graph));

    /// <summary>The RMS over all agents, or for a gap over all edges, where mode λ has λ times the weight.</summary>
    public double Std(Quantity quantity)
    {
        var (sum, weights) = (0.0, 0.0);
        foreach (var (lambda, weight) in covariance.Rule.Modes)
        {
            var mode = quantity.IsGap ? design.Spec.Agent.C.Congruence(covariance.At(lambda)) : covariance.At(lambda);
            sum += weight * (quantity.IsGap ? 2 * lambda : 1) * mode[quantity.Index, quantity.Index];
            weights += weight * (quantity.IsGap ? lambda : 1);
        }

        return Math.Sqrt(sum / weights);
    }
}
