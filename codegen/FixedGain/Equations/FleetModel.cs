using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>The agents that generated code serves, with their neighbours and offsets. A named topology needs no table.</summary>
internal sealed class FleetModel
{
    public FleetModel(FixedGainDesign design, RealType real, int? onlyAgent)
    {
        var graph = design.Spec.Graph;
        var topology = graph is { Topology: Topology.Ring, Agents: <= 2 } ? Topology.Line : graph.Topology;
        (Agents, Columns, FirstAgent, LastAgent) = (graph.Agents, graph.Columns, onlyAgent ?? 1, onlyAgent ?? graph.Agents);
        var served = Enumerable.Range(FirstAgent, LastAgent - FirstAgent + 1);
        ExampleAgent = topology == Topology.Complete ? FirstAgent : served.MaxBy(agent => design.NeighboursOf(agent).Count);
        MaxNeighbours = design.NeighboursOf(ExampleAgent).Count;
        Layout = topology.ToString().ToLowerInvariant();
        Description = topology switch
        {
            Topology.Edges => $"a list of edges between {Agents} agents",
            Topology.Grid => $"a grid of {Agents / Columns} by {Columns}, numbered row by row",
            Topology.Complete => $"complete, on {Agents} agents",
            _ => $"a {Layout} of {Agents}",
        };
        Table = topology == Topology.Edges ? NeighbourTable.Of([.. served.Select(graph.Neighbours)]) : null;
        if (design.Spec.Controller is { } formation)
        {
            Offsets = formation.Offsets?.ToRowMajorArray().Select(real.Literal).ToArray();
            Spacing = Offsets is null ? [.. formation.OffsetOf(2).Select(real.Literal)] : null;
        }
    }

    public int Agents { get; }

    public int FirstAgent { get; }

    public int LastAgent { get; }

    /// <summary>The first of the agents that have the most neighbours.</summary>
    public int ExampleAgent { get; }

    public int MaxNeighbours { get; }

    /// <summary>The length of an array with a place for each neighbour, which in C cannot be 0.</summary>
    public int Slots => Math.Max(MaxNeighbours, 1);

    /// <summary>The topology's name in lower case.</summary>
    public string Layout { get; }

    public int Columns { get; }

    public string Description { get; }

    /// <summary>Null for a named topology.</summary>
    public NeighbourTable? Table { get; }

    /// <summary>
    /// The literals of the step from one agent's offset to the next; null where <see cref="Offsets"/> has them all.
    /// </summary>
    public IReadOnlyList<string>? Spacing { get; }

    public IReadOnlyList<string>? Offsets { get; }

    /// <summary>An agent's offset, rounded as the generated code computes it.</summary>
    public static IEnumerable<double> OffsetOf(ControllerSpec formation, int agent, RealType real) => formation.Offsets is null
        ? formation.OffsetOf(2).Select(spacing => (agent - 1) * real.Round(spacing))
        : formation.OffsetOf(agent);
}

/// <summary>Literals: the neighbours of some agents in turn, and the place at which those of each begin.</summary>
internal sealed record NeighbourTable(IReadOnlyList<string> Neighbours, IReadOnlyList<string> Starts)
{
    public static NeighbourTable Of(IReadOnlyList<IReadOnlyList<int>> rows)
    {
        var starts = new List<int> { 0 };
        foreach (var row in rows)
        {
            starts.Add(starts[^1] + row.Count);
        }

        // An array in C cannot be empty.
        return new([.. rows.SelectMany(row => row).DefaultIfEmpty().Select(agent => $"{agent}u")],
            [.. starts.Select(start => $"{start}u")]);
    }
}
