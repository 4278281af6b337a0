using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>
/// Whether relative sensors carry an agent whose own sensors are out. Its L term and the K terms of its links fall away and the M
/// terms stay, so the agents are no longer alike and the network is solved as a whole.
/// </summary>
internal static class SensorOutage
{
    /// <summary>The most states, delay lines included, of a network that is examined.</summary>
    private const int MaxSize = 130;

    /// <summary>Null without relative sensing or edges, and for a large network.</summary>
    public static OutageClaim? Of(SampledModel model, Gains gains, Graph graph)
    {
        var relativeOnly = model.Dynamics(gains with { K = 0 * gains.K });
        if (gains.M.Norm() == 0 || graph.MaxDegree == 0 || graph.Agents * relativeOnly.Size > MaxSize)
        {
            return null;
        }

        var (radius, worst) = (0.0, 0);
        for (var blind = 1; blind <= graph.Agents; blind++)
        {
            if (graph.Neighbours(blind).Count > 0 && RadiusWithout(blind) is var found && found > radius * (1 + 1e-9))
            {
                (radius, worst) = (found, blind);
            }
        }

        return new OutageClaim(Stable: radius < 1 - 1e-9, radius, worst);

        double RadiusWithout(int blind)
        {
            var sighted = Graph.FromEdges(graph.Agents, graph.Edges.Where(edge => edge.From != blind && edge.To != blind));
            var differences = (relativeOnly with { U = -gains.K }).Lifted();
            var network = relativeOnly.OnNetwork(graph) + LaplacianSpectrum.Laplacian(sighted)
                .KroneckerProduct(differences.U * differences.V);
            var (at, n) = ((blind - 1) * relativeOnly.Size, model.States);
            network.SetSubMatrix(at, at, network.SubMatrix(at, n, at, n) + gains.L * relativeOnly.V);
            return Eigenvalues.SpectralRadius(network);
        }
    }
}
