using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>Turns the covariances of the modes into standard deviations at the agents and across the edges.</summary>
internal static class ErrorDeviations
{
    /// <summary>A larger fleet is stored as runs, in no more rows than this.</summary>
    private const int MaxRows = 256;

    public static AgentDeviations OfAgents(FleetCovariance fleet, Graph graph)
    {
        var diagonal = LaplacianDiagonal.For(graph, fleet.Spectrum);
        var lambdas = fleet.Rule.Modes.Select(mode => mode.Lambda).ToArray();
        var deviations = new double[fleet.Model.States][];
        for (var state = 0; state < deviations.Length; state++)
        {
            var variance = new Interpolant(lambdas, Array.ConvertAll(lambdas, lambda => fleet.At(lambda)[state, state]));
            deviations[state] = Array.ConvertAll(diagonal.Of(variance.At), value => Math.Sqrt(Math.Max(value, 0)));
        }

        return graph.Agents <= MaxRows
            ? new AgentDeviations(Matrix.Build.DenseOfColumnArrays(deviations), !diagonal.IsExact || !fleet.Rule.IsExact)
            : InRuns(deviations);
    }

    /// <summary>Σ over the edges of (aᵢ − aⱼ)² is aᵀ𝓛a, so each mode counts λ times.</summary>
    public static double[] OfGaps(FleetCovariance fleet)
    {
        var (sum, edges) = (Matrices.Zeros(fleet.Model.States, fleet.Model.States), 0.0);
        foreach (var (lambda, weight) in fleet.Rule.Modes)
        {
            (sum, edges) = (sum + weight * lambda * fleet.At(lambda), edges + weight * lambda / 2);
        }

        return Array.ConvertAll(
            fleet.Model.C.Congruence(sum).Diagonal().ToArray(), value => value > 0 ? Math.Sqrt(value / edges) : 0);
    }

    /// <summary>Agents whose deviations agree to 0.1% share their mean; the step widens until the rows are few enough.</summary>
    private static AgentDeviations InRuns(double[][] deviations)
    {
        var step = 1e-3;
        int[]? rowOf;
        while ((rowOf = Group(deviations, step)) is null)
        {
            step *= 1.5;
        }

        var counts = new int[rowOf.Max() + 1];
        Array.ForEach(rowOf, row => counts[row]++);
        var (rows, starts) = (Matrices.Zeros(counts.Length, deviations.Length), new List<int>());
        for (var agent = 0; agent < rowOf.Length; agent++)
        {
            for (var state = 0; state < deviations.Length; state++)
            {
                rows[rowOf[agent], state] += deviations[state][agent] / counts[rowOf[agent]];
            }

            if (agent == 0 || rowOf[agent] != rowOf[agent - 1])
            {
                starts.Add(agent + 1);
            }
        }

        return 2 * starts.Count > rowOf.Length
            ? new AgentDeviations(rows, IsEstimate: true, RunStarts: null, rowOf)
            : new AgentDeviations(rows, IsEstimate: true, [.. starts], [.. starts.ConvertAll(agent => rowOf[agent - 1])]);
    }

    /// <summary>Each agent's row, or null when there would be too many.</summary>
    private static int[]? Group(double[][] deviations, double step)
    {
        var (rowOf, rows) = (new int[deviations[0].Length], new Dictionary<long, int>());
        for (var agent = 0; agent < rowOf.Length && rows.Count <= MaxRows; agent++)
        {
            var key = 0L;
            foreach (var ofState in deviations)
            {
                key = unchecked(key * 1_000_000_007 + (long)Math.Round(Math.Log(ofState[agent] + 1e-300) / step));
            }

            rowOf[agent] = rows.TryGetValue(key, out var row) ? row : rows[key] = rows.Count;
        }

        return rows.Count <= MaxRows ? rowOf : null;
    }

    /// <summary>
    /// A function's own value at an ascending list of points, and between them the cubic through the nearest four.
    /// </summary>
    private sealed class Interpolant(double[] points, double[] values)
    {
        /// <summary>Points that nearly coincide would make the cubic meaningless.</summary>
        private readonly int[] apart =
            [.. Enumerable.Range(0, points.Length).Where(k => k == 0 || points[k] > points[k - 1] * (1 + 1e-6))];

        public double At(double x)
        {
            var above = Array.BinarySearch(points, x - 1e-10 * (1 + x));
            above = Math.Min(above < 0 ? ~above : above, points.Length - 1);
            if (Math.Abs(points[above] - x) <= 1e-10 * (1 + x))
            {
                return values[above];
            }

            var place = Array.BinarySearch(apart, above);
            var count = Math.Min(4, apart.Length);
            var near = apart.AsSpan(Math.Clamp((place < 0 ? ~place : place) - 2, 0, apart.Length - count), count);
            var sum = 0.0;
            foreach (var k in near)
            {
                var term = values[k];
                foreach (var other in near)
                {
                    term *= other == k ? 1 : (x - points[other]) / (points[k] - points[other]);
                }

                sum += term;
            }

            return sum;
        }
    }
}
