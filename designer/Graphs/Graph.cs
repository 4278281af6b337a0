namespace EmbeddedObserver.Designer.Graphs;

internal enum Topology
{
    Line,
    Ring,
    Star,
    Complete,
    Grid,

    /// <summary>An explicit list of edges.</summary>
    Edges,
}

/// <summary>An undirected graph of agents numbered from 1. A named topology stores no edges.</summary>
internal sealed class Graph
{
    private readonly int[][]? adjacency;
    private Topology? shape;

    private Graph(Topology topology, int agents, int columns, int[][]? adjacency)
    {
        Topology = topology;
        Agents = agents;
        Columns = columns;
        this.adjacency = adjacency;
    }

    public Topology Topology { get; }

    public int Agents { get; }

    /// <summary>The width of a grid, which is numbered row by row; 0 for any other topology.</summary>
    public int Columns { get; }

    public int MaxDegree => Topology switch
    {
        Topology.Edges => adjacency!.Max(neighbours => neighbours.Length),
        Topology.Line or Topology.Ring => Math.Min(2, Agents - 1),
        Topology.Grid => Math.Min(2, Columns - 1) + Math.Min(2, Agents / Columns - 1),
        _ => Agents - 1,
    };

    /// <summary>The named topology that an edge list spells out, in any numbering; otherwise the graph's own.</summary>
    public Topology Shape => shape ??= Topology == Topology.Edges ? Recognise() : Agents <= 2 ? Topology.Line : Topology;

    /// <summary>Each edge once, lower agent first, in ascending order.</summary>
    public IEnumerable<(int From, int To)> Edges
    {
        get
        {
            for (var agent = 1; agent <= Agents; agent++)
            {
                var around = Neighbours(agent);
                for (var slot = 0; slot < around.Count; slot++)
                {
                    if (around[slot] > agent)
                    {
                        yield return (agent, around[slot]);
                    }
                }
            }
        }
    }

    /// <summary>A line, ring, star (agent 1 is the hub) or complete graph.</summary>
    public static Graph Named(Topology topology, int agents) => topology is Topology.Grid or Topology.Edges
        ? throw new ArgumentOutOfRangeException(nameof(topology))
        : new Graph(topology, agents, 0, null);

    public static Graph Grid(int rows, int columns) => new(Topology.Grid, rows * columns, columns, null);

    /// <summary>An edge that is listed twice, in either direction, counts once.</summary>
    public static Graph FromEdges(int agents, IEnumerable<(int From, int To)> edges)
    {
        var (pairs, degrees) = (edges.ToArray(), new int[agents]);
        foreach (var (from, to) in pairs)
        {
            degrees[from - 1]++;
            degrees[to - 1]++;
        }

        var lists = Array.ConvertAll(degrees, degree => new int[degree]);
        foreach (var (from, to) in pairs)
        {
            (lists[from - 1][--degrees[from - 1]], lists[to - 1][--degrees[to - 1]]) = (to, from);
        }

        return new Graph(Topology.Edges, agents, 0, Array.ConvertAll(lists, SortedSet));
    }

    /// <summary>The neighbours of an agent in ascending order, which is the order of its neighbour slots everywhere.</summary>
    public IReadOnlyList<int> Neighbours(int agent) => Topology switch
    {
        Topology.Edges => adjacency![agent - 1],
        Topology.Ring when Agents > 2 => SortedSet([agent == 1 ? Agents : agent - 1, agent % Agents + 1]),
        Topology.Line or Topology.Ring => Existing(agent - 1, agent + 1),
        Topology.Star when agent > 1 => [1],
        Topology.Grid => Existing(
            agent - Columns, (agent - 1) % Columns == 0 ? 0 : agent - 1, agent % Columns == 0 ? 0 : agent + 1, agent + Columns),
        _ => [.. Enumerable.Range(1, Agents).Where(other => other != agent)],
    };

    private Topology Recognise()
    {
        var (edges, degree) = (adjacency!.Sum(neighbours => neighbours.Length) / 2, MaxDegree);
        return degree <= 2 ? new SparseLaplacian(this)
            .Components().Count > 1 ? Topology.Edges : edges < Agents ? Topology.Line : Topology.Ring
            : degree == Agents - 1 && edges == Agents - 1 ? Topology.Star
            : 2L * edges == (long)Agents * (Agents - 1) ? Topology.Complete
            : Topology.Edges;
    }

    private int[] Existing(params int[] agents) => Array.FindAll(agents, agent => agent >= 1 && agent <= Agents);

    private static int[] SortedSet(int[] agents)
    {
        Array.Sort(agents);
        var count = 0;
        foreach (var agent in agents)
        {
            if (count == 0 || agents[count - 1] != agent)
            {
                agents[count++] = agent;
            }
        }

        return count == agents.Length ? agents : agents[..count];
    }
}
