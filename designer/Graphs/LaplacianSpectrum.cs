using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>Finds a graph's spectrum: in closed form, by a dense solve, or as a quadrature rule for a large edge list.</summary>
internal static class LaplacianSpectrum
{
    /// <summary>The most agents for which an edge list is solved densely.</summary>
    public const int DenseAgents = 400;

    public static Spectrum Of(Graph graph, Action<string>? progress = null)
    {
        var agents = graph.Agents;
        return graph.Shape switch
        {
            Topology.Line => Merged(Line(agents)),
            Topology.Ring => Merged(Values(agents, k => Chord(Math.Min(k, agents - k), agents))),
            Topology.Star => new Spectrum([new(0, 1), new(1, agents - 2), new(agents, 1)], agents, IsExact: true),
            Topology.Complete => new Spectrum([new(0, 1), new(agents, agents - 1)], agents, IsExact: true),
            Topology.Grid => Merged(Grid(Line(agents / graph.Columns), Line(graph.Columns))),
            _ when graph.MaxDegree == 0 => Merged(new double[agents]),
            _ when agents <= DenseAgents => Dense(graph),
            _ => new ProbedGraph(new SparseLaplacian(graph), progress).Spectrum(),
        };
    }

    /// <summary>The eigenvalues and eigenvectors of a small graph.</summary>
    public static Evd<double> Decompose(Graph graph) => Laplacian(graph).Evd(Symmetricity.Symmetric);

    public static Matrix Laplacian(Graph graph)
    {
        var laplacian = Matrix.Build.Dense(graph.Agents, graph.Agents);
        foreach (var (from, to) in graph.Edges)
        {
            laplacian[from - 1, to - 1] = laplacian[to - 1, from - 1] = -1;
            laplacian[from - 1, from - 1]++;
            laplacian[to - 1, to - 1]++;
        }

        return laplacian;
    }

    /// <summary>The eigenvalues 4 sin²(kπ/2N) of a line.</summary>
    public static double[] Line(int agents) => Values(agents, k => Chord(k, 2 * agents));

    private static double Chord(int k, int parts) => 4 * Math.Pow(double.SinPi((double)k / parts), 2);

    private static double[] Grid(double[] rows, double[] columns) =>
        Values(rows.Length * columns.Length, k => rows[k / columns.Length] + columns[k % columns.Length]);

    private static double[] Values(int count, Func<int, double> valueOf)
    {
        var values = new double[count];
        for (var k = 0; k < count; k++)
        {
            values[k] = valueOf(k);
        }

        return values;
    }

    private static Spectrum Dense(Graph graph)
    {
        var eigenvalues = Decompose(graph).D.Diagonal().ToArray();
        Array.Clear(eigenvalues, 0, new SparseLaplacian(graph).Components().Count);
        return Merged(eigenvalues);
    }

    private static Spectrum Merged(double[] eigenvalues)
    {
        const double Rounding = 1e-12;
        Array.Sort(eigenvalues);
        var modes = new List<Mode>();
        foreach (var lambda in eigenvalues)
        {
            if (modes.Count > 0 && lambda - modes[^1].Lambda <= Rounding * lambda)
            {
                modes[^1] = modes[^1] with { Weight = modes[^1].Weight + 1 };
            }
            else
            {
                modes.Add(new Mode(lambda, 1));
            }
        }

        return new Spectrum(modes, eigenvalues[^1] * (1 + Rounding), IsExact: true);
    }
}
