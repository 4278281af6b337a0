using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>The diagonal of f(𝓛): agent i's share Σₖ Vᵢₖ² f(λₖ) of a quantity that is known per mode.</summary>
/// <param name="Of">From f to a value per agent.</param>
/// <param name="IsExact">False for an estimate.</param>
internal sealed record LaplacianDiagonal(Func<Func<double, double>, double[]> Of, bool IsExact)
{
    public static LaplacianDiagonal For(Graph graph, Spectrum spectrum)
    {
        var agents = graph.Agents;
        return graph.Shape switch
        {
            Topology.Line => AlongLine(graph, Lattice(1, agents)),
            Topology.Grid => Lattice(agents / graph.Columns, graph.Columns),
            Topology.Star => Star(graph),
            Topology.Edges when spectrum.Probed is { } probed => new(probed.Diagonal, IsExact: false),
            Topology.Edges when spectrum.LambdaMax > 0 => Dense(graph),
            _ => new(f => Filled(agents, spectrum.Modes.Sum(mode => mode.Weight * f(mode.Lambda)) / agents), IsExact: true),
        };
    }

    private static double[] Filled(int count, double value)
    {
        var values = new double[count];
        Array.Fill(values, value);
        return values;
    }

    private static LaplacianDiagonal Star(Graph graph) => new(
        f =>
        {
            double agents = graph.Agents;
            var hub = (f(0) + (agents - 1) * f(agents)) / agents;
            var values = Filled(graph.Agents, (f(0) + (agents - 2) * f(1) + f(agents) - hub) / (agents - 1));
            values[Enumerable.Range(1, graph.Agents).First(agent => graph.Neighbours(agent).Count > 1) - 1] = hub;
            return values;
        },
        IsExact: true);

    private static LaplacianDiagonal Dense(Graph graph)
    {
        var evd = LaplacianSpectrum.Decompose(graph);
        var shares = evd.EigenVectors.PointwiseMultiply(evd.EigenVectors);
        return new(
            f => Flat.Of(shares * Matrix.Build.Dense(graph.Agents, 1, (k, _) => f(Math.Max(0, evd.D[k, k])))), IsExact: true);
    }

    /// <summary>An edge list may number its line in any order.</summary>
    private static LaplacianDiagonal AlongLine(Graph graph, LaplacianDiagonal inOrder)
    {
        if (graph.Topology != Topology.Edges || graph.Agents <= 2)
        {
            return inOrder;
        }

        var place = new int[graph.Agents];
        var (previous, agent) = (0, Enumerable.Range(1, graph.Agents).First(end => graph.Neighbours(end).Count == 1));
        for (var k = 0; k < place.Length; k++)
        {
            place[agent - 1] = k;
            var around = graph.Neighbours(agent);
            (previous, agent) = (agent, around[0] == previous ? around[^1] : around[0]);
        }

        return inOrder with { Of = f => inOrder.Of(f) is var values ? Array.ConvertAll(place, k => values[k]) : [] };
    }

    /// <summary>
    /// A grid's eigenvectors are products of two lines'. A long side is solved at a shorter length, whose middle then stands for
    /// every agent that is far from both ends.
    /// </summary>
    private static LaplacianDiagonal Lattice(int rows, int columns)
    {
        var longest = Math.Min(rows, columns) <= 16 ? 512 : 128;
        var (down, across) =
            (LaplacianSpectrum.Line(Math.Min(rows, longest)), LaplacianSpectrum.Line(Math.Min(columns, longest)));
        var (downShares, acrossShares) = (LineShares(down.Length), LineShares(across.Length));
        return new(Of, IsExact: rows <= longest && columns <= longest);

        double[] Of(Func<double, double> f)
        {
            var small = (downShares * Matrix.Build.Dense(down.Length, across.Length, (k, l) => f(down[k] + across[l])))
                .TransposeAndMultiply(acrossShares);
            var values = new double[rows * columns];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = small[FromEnd(i / columns, rows), FromEnd(i % columns, columns)];
            }

            return values;
        }

        int FromEnd(int place, int length) => Math.Min(Math.Min(place, length - 1 - place), longest / 2);
    }

    /// <summary>The squares of a line's eigenvectors, cos((i + ½)kπ/N) normalised.</summary>
    private static Matrix LineShares(int agents) =>
        Matrix.Build.Dense(agents, agents, (i, k) => (k == 0 ? 1 : 1 + double.CosPi((2.0 * i + 1) * k / agents)) / agents);
}
