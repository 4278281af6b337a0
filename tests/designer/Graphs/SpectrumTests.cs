using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

namespace EmbeddedObserver.Designer.Tests.Graphs;

public class SpectrumTests
{
    [Fact]
    public void Sums_and_diagonals_of_small_graphs_are_those_of_the_inverted_matrix()
    {
        var named = from topology in (Topology[])[Topology.Line, Topology.Ring, Topology.Star, Topology.Complete]
                    from agents in (int[])[1, 2, 3, 4, 7]
                    select Graph.Named(topology, agents);
        Graph[] grids = [Graph.Grid(3, 4), Graph.Grid(1, 5), Graph.Grid(2, 2)];
        Graph[] graphs = [.. named, .. grids, Graph.FromEdges(3, []), Fleets.RandomGraph(30, 25, 1)];
        foreach (var graph in graphs.Concat(graphs.Select(Renumbered)))
        {
            var (spectrum, laplacian) = (LaplacianSpectrum.Of(graph), LaplacianSpectrum.Laplacian(graph));
            var inverse = (Matrices.Identity(graph.Agents) + laplacian).Inverse();
            Assert.True(spectrum.IsExact);
            Assert.Equal(inverse.Trace(), Sum(spectrum, Resolvent), 1e-11);
            Assert.Equal(Eigenvalues.SpectralRadius(laplacian), spectrum.LambdaMax, 1e-9);
            Assert.Equal(laplacian.Diagonal().Maximum(), graph.MaxDegree);
            Assert.Equal(
                inverse.Diagonal(), LaplacianDiagonal.For(graph, spectrum).Of(Resolvent), (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Fact]
    public void Equal_eigenvalues_are_merged() =>
        Assert.Equal([1, 2, 2, 1], LaplacianSpectrum.Of(Graph.Named(Topology.Ring, 6)).Modes.Select(mode => mode.Weight));

    [Fact]
    public void An_edge_list_that_spells_out_a_long_line_has_its_exact_spectrum() =>
        Assert.True(LaplacianSpectrum.Of(Renumbered(Graph.Named(Topology.Line, 5000))).IsExact);

    [Theory]
    [InlineData(1)]
    [InlineData(1e4)]
    public void A_condensed_spectrum_sums_a_sharp_function_to_five_digits(double sharpness)
    {
        var exact = LaplacianSpectrum.Of(Graph.Named(Topology.Line, 100_000));
        var rule = exact.Condensed(8);
        Assert.False(rule.IsExact);
        Assert.InRange(rule.Modes.Count, 1, 66);
        Assert.All(rule.Modes, mode => Assert.True(mode.Weight > 0));
        Assert.Equal(
            1, Sum(rule, lambda => Resolvent(sharpness * lambda)) / Sum(exact, lambda => Resolvent(sharpness * lambda)), 1e-5);
    }

    [Fact]
    public void The_ends_of_a_long_line_keep_their_own_share()
    {
        // On a half-infinite line (I + 𝓛)⁻¹ has the diagonal 1/φ at the end and 1/√5 far from it.
        var graph = Graph.Named(Topology.Line, 100_000);
        var diagonal = LaplacianDiagonal.For(graph, LaplacianSpectrum.Of(graph)).Of(Resolvent);
        Assert.Equal(2 / (1 + Math.Sqrt(5)), diagonal[^1], 1e-12);
        Assert.Equal(1 / Math.Sqrt(5), diagonal[50_000], 1e-12);
    }

    /// <summary>Many copies of a small graph have its eigenvalues, and the probes do not know that they are copies.</summary>
    [Theory]
    [InlineData("random", 3)]
    [InlineData("random", 100)]
    [InlineData("hubs", 100)]
    [InlineData("grid", 100)]
    public void The_costs_of_a_large_edge_list_are_flagged_and_within_a_thousandth(string kind, int copies)
    {
        const int Size = 200;
        var small = kind switch
        {
            "random" => Fleets.RandomGraph(Size, 2 * Size, seed: 1),
            "hubs" => Graph.FromEdges(Size, Enumerable.Range(2, Size - 1).Select(i => (i, (int)Math.Cbrt(i - 1)))),
            _ => Graph.Grid(10, Size / 10),
        };
        var large = Graph.FromEdges(
            copies * Size, Enumerable.Range(0, copies)
                .SelectMany(k => small.Edges.Select(edge => (edge.From + k * Size, edge.To + k * Size))));
        var spec = Fleets.Platoon(delay: 1) with { Graph = large };
        var (design, spectrum) = (ObserverDesigner.Design(spec), LaplacianSpectrum.Of(small));
        var fleet = new FleetCovariance(new SampledModel(spec), Gains.Of(design.Sampled), spectrum);
        var (exact, deviations) = (fleet.ToDesign(null), Designer.FixedGain.Certificates.ErrorDeviations.OfAgents(fleet, small));

        Assert.True(design.Sampled.CostIsEstimate && design.Certificate.ErrorStd.IsEstimate);
        Assert.Equal(1, design.Sampled.Cost / (copies * exact.Cost), 1e-3);
        Assert.Equal(1, design.Sampled.CostCentralized / (copies * exact.CostCentralized), 1e-3);
        Assert.InRange(design.Certificate.LambdaMax, spectrum.Modes[^1].Lambda, 1.1 * spectrum.LambdaMax);
        var errors = Enumerable.Range(1, large.Agents)
            .Select(i => design.Certificate.ErrorStd.Of(i)[0] / deviations.Of((i - 1) % Size + 1)[0] - 1);
        Assert.InRange(errors.Average(Math.Abs), 0, 0.03);
    }

    [Theory]
    [InlineData("Line")]
    [InlineData("Star")]
    [InlineData("Complete")]
    public void The_largest_fleet_has_a_small_design(string topology)
    {
        var design = ObserverDesigner.Design(
            Fleets.Platoon(delay: 1) with { Graph = Graph.Named(Enum.Parse<Topology>(topology), 100_000) });
        var variance =
            Enumerable.Range(1, 100_000).Sum(agent => design.Certificate.ErrorStd.Of(agent).Sum(value => value * value));
        Assert.Equal(1, variance / design.Sampled.Cost, 1e-4);
        Assert.InRange(design.Sampled.Cost, design.Sampled.CostCentralized, design.Sampled.CostUncoupled);
        Assert.InRange(DesignFile.ToJson(design).Length, 0, 10_000);
    }

    private static double Resolvent(double lambda) => 1 / (1 + lambda);

    private static double Sum(Spectrum spectrum, Func<double, double> f) =>
        spectrum.Modes.Sum(mode => mode.Weight * f(mode.Lambda));

    private static Graph Renumbered(Graph graph)
    {
        var numbers = Enumerable.Range(1, graph.Agents).ToArray();
        new Random(1).Shuffle(numbers);
        return Graph.FromEdges(graph.Agents, graph.Edges.Select(edge => (numbers[edge.From - 1], numbers[edge.To - 1])));
    }
}
