using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>A graph's Laplacian in compressed rows. Agents are numbered from 0 here.</summary>
internal sealed class SparseLaplacian
{
    private readonly int[] starts;
    private readonly int[] neighbours;

    public SparseLaplacian(Graph graph)
    {
        starts = new int[graph.Agents + 1];
        var all = new List<int>();
        for (var agent = 1; agent <= graph.Agents; agent++)
        {
            all.AddRange(graph.Neighbours(agent));
            starts[agent] = all.Count;
        }

        neighbours = [.. all];
        foreach (ref var neighbour in neighbours.AsSpan())
        {
            neighbour--;
        }
    }

    public int Agents => starts.Length - 1;

    public int EdgeCount => neighbours.Length / 2;

    public ReadOnlySpan<int> Neighbours(int agent) => neighbours.AsSpan(starts[agent], starts[agent + 1] - starts[agent]);

    /// <summary>Each agent's connected component, numbered from 0, and how many there are.</summary>
    public (int[] Of, int Count) Components()
    {
        var component = new int[Agents];
        Array.Fill(component, -1);
        var (pending, count) = (new Stack<int>(), 0);
        for (var first = 0; first < Agents; first++)
        {
            if (component[first] < 0)
            {
                component[first] = count++;
                pending.Push(first);
            }

            while (pending.TryPop(out var agent))
            {
                foreach (var neighbour in Neighbours(agent))
                {
                    if (component[neighbour] < 0)
                    {
                        component[neighbour] = component[agent];
                        pending.Push(neighbour);
                    }
                }
            }
        }

        return (component, count);
    }

    /// <summary>
    /// λmax ≤ ρ(|𝓛|) ≤ maxᵢ (|𝓛|x)ᵢ / xᵢ for every positive x (Collatz and Wielandt), and λmax ≤ N.
    /// Power iteration makes x a good choice; the bound holds whether or not it has converged.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LambdaMaxBound()
    {
        var (x, next) = (new double[Agents], new double[Agents]);
        Array.Fill(x, 1);
        var bound = (double)Agents;
        for (var iteration = 0; iteration < 20; iteration++)
        {
            var ratio = 0.0;
            for (var agent = 0; agent < Agents; agent++)
            {
                var sum = 0.0;
                foreach (var neighbour in Neighbours(agent))
                {
                    sum += x[agent] + x[neighbour];
                }

                ratio = Math.Max(ratio, sum / x[agent]);
                next[agent] = sum > 0 ? sum : 1;
            }

            bound = Math.Min(bound, ratio * (1 + 1e-10));
            (x, next) = (next, x);
        }

        return bound;
    }
}
