using System.Numerics;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>How a design's gains behave away from the one point that they were made for.</summary>
internal sealed class DesignCurves
{
    private readonly FixedGainDesign design;
    private readonly SampledModel model;
    private readonly Gains gains;
    private readonly CoupledLoop loop;

    public DesignCurves(FixedGainDesign design)
    {
        (this.design, model, gains) = (design, new SampledModel(design.Spec), Gains.Of(design.Sampled));
        (loop, Spectrum) = (model.Dynamics(gains), LaplacianSpectrum.Of(design.Spec.Graph));
    }

    public Spectrum Spectrum { get; }

    /// <summary>The poles in z of mode λ, delay line included; null when there are too many to compute.</summary>
    public Complex[]? Poles(double lambda) => loop.Size <= CoupledLoop.MaxDenseSize ? loop.Poles(lambda) : null;

    public double SpectralRadius(double lambda) => loop.SpectralRadius(lambda);

    /// <summary>The sampled cost of the same gains at another link delay; null when the fleet is then unstable.</summary>
    public double? CostAtDelay(int steps)
    {
        var delayed = model with { Delay = steps };
        var modes = delayed.Affordable(Spectrum, solvesPerMode: 20, leastPointsPerPanel: 2).Modes;
        var cost = 0.0;
        for (var k = modes.Count - 1; k >= 0; k--)
        {
            if (delayed.Covariance(gains, modes[k].Lambda) is not { } covariance)
            {
                return null;
            }

            cost += modes[k].Weight * covariance.Trace();
        }

        return cost;
    }

    /// <summary>The errors x − x̂ of step 0, 1, 2, … without noise or loss, and without end; each has a row per agent.</summary>
    /// <param name="start">The errors of step 0. No messages are under way then.</param>
    /// <param name="graph">The design's own graph, or any whose λmax is no larger.</param>
    public IEnumerable<Matrix> Transient(Matrix start, Graph? graph = null)
    {
        var edges = (graph ?? design.Spec.Graph).Edges.ToArray();
        var underWay = new Queue<Matrix>(Enumerable.Repeat(Matrices.Zeros(start.RowCount, model.Outputs), loop.Delay));
        for (var errors = start; ; errors = errors.TransposeAndMultiply(loop.A) + underWay.Dequeue().TransposeAndMultiply(loop.U))
        {
            yield return errors;
            var (outputs, differences) = (errors.TransposeAndMultiply(loop.V), Matrices.Zeros(start.RowCount, model.Outputs));
            foreach (var (from, to) in edges)
            {
                for (var o = 0; o < model.Outputs; o++)
                {
                    differences[from - 1, o] += outputs[from - 1, o] - outputs[to - 1, o];
                    differences[to - 1, o] += outputs[to - 1, o] - outputs[from - 1, o];
                }
            }

            underWay.Enqueue(differences);
        }
    }
}
