using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>
/// A matrix Z with one entry ±1 per agent, for which diag(f(𝓛)ZZᵀ) estimates the diagonal of f(𝓛) without bias. The error comes
/// from agents that share a column, so those are kept far apart (probing, Tang and Saad 2012). The signs are seeded.
/// </summary>
internal sealed class Probes
{
    /// <summary>The width is a multiple of this, so that a row of floats fills whole cache lines.</summary>
    public const int Lanes = 16;

    private readonly int[] columns;
    private readonly int[] signs;
    private readonly int width;

    public Probes(SparseLaplacian laplacian)
    {
        // About the same work for any graph: fewer agents average the error less, and can afford more columns.
        var agents = laplacian.Agents;
        var affordable = 20_000_000 / (3 * agents + 2 * laplacian.EdgeCount);
        width = Lanes * Math.Clamp(affordable / Lanes, 1, (agents + Lanes - 1) / Lanes);
        columns = width >= agents ? [.. Enumerable.Range(0, agents)] : Colour(laplacian, width);
        signs = new Random(1).GetItems([-1, 1], agents);
    }

    /// <summary>Z by rows, with each column's mean over each connected component taken out: no part in 𝓛's null space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] WithoutMeans(int[] component, int[] sizes)
    {
        var sums = new float[sizes.Length * width];
        for (var agent = 0; agent < columns.Length; agent++)
        {
            sums[component[agent] * width + columns[agent]] += signs[agent];
        }

        var z = new float[columns.Length * width];
        for (var agent = 0; agent < columns.Length; agent++)
        {
            z[agent * width + columns[agent]] = signs[agent];
            for (var column = 0; column < width; column++)
            {
                z[agent * width + column] -= sums[component[agent] * width + column] / sizes[component[agent]];
            }
        }

        return z;
    }

    /// <summary>The diagonal of YZᵀ, times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Diagonal(float[] y, float factor)
    {
        var diagonal = new float[columns.Length];
        for (var agent = 0; agent < columns.Length; agent++)
        {
            diagonal[agent] = factor * signs[agent] * y[agent * width + columns[agent]];
        }

        return diagonal;
    }

    /// <summary>Gives each agent the column that a search around it meets last, or not at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Colour(SparseLaplacian laplacian, int width)
    {
        var (colours, reachedBy, metBy) = (new int[laplacian.Agents], new int[laplacian.Agents], new int[width]);
        Array.Fill(reachedBy, -1);
        Array.Fill(metBy, -1);
        var queue = new Queue<int>();
        for (var agent = 0; agent < colours.Length; agent++)
        {
            queue.Clear();
            queue.Enqueue(agent);
            reachedBy[agent] = agent;
            for (var (unmet, budget) = (width, 3 * width); unmet > 1 && budget > 0 && queue.TryDequeue(out var from);)
            {
                foreach (var other in laplacian.Neighbours(from))
                {
                    if (unmet == 1 || budget-- == 0)
                    {
                        break;
                    }

                    if (reachedBy[other] != agent)
                    {
                        reachedBy[other] = agent;
                        queue.Enqueue(other);
                        if (other < agent && metBy[colours[other]] != agent)
                        {
                            metBy[colours[other]] = agent;
                            unmet--;
                        }
                    }
                }
            }

            colours[agent] = agent % width;
            while (metBy[colours[agent]] == agent)
            {
                colours[agent] = (colours[agent] + 1) % width;
            }
        }

        return colours;
    }
}
