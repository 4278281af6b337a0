using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads the graph from a spec's [network] table.</summary>
internal static class GraphReader
{
    public static Graph Read(Section network)
    {
        network.AllowOnlyOneOf("topology", "edges");
        var topology =
            network["topology"]?.AsChoice(Topology.Line, Topology.Ring, Topology.Star, Topology.Complete, Topology.Grid);
        if (topology == Topology.Grid)
        {
            return Grid(network);
        }

        if ((network["rows"] ?? network["columns"]) is { } side)
        {
            throw side.Error("is used only by topology = \"grid\"");
        }

        var agents = Count(network.Required("agents"));
        return network["edges"] is { } edges ? Graph.FromEdges(agents, Edges(edges, agents))
            : topology is not null || agents == 1 ? Graph.Named(topology ?? Topology.Line, agents)
            : throw network.Error("network.topology or network.edges is missing");
    }

    private static int Count(Entry entry) => entry.AsInteger(1, Limits.Agents);

    /// <summary>Any two of agents, rows and columns fix the third; agents alone give the squarest grid.</summary>
    private static Graph Grid(Section network)
    {
        int? Given(string key) => network[key] is { } entry ? Count(entry) : null;
        var (rows, columns) = (Given("rows"), Given("columns"));
        var agents = Given("agents") ?? (long?)rows * columns ?? Count(network.Required("agents"));
        if (agents > Limits.Agents)
        {
            throw network.Required("rows").Error($"× columns is {agents} agents, beyond the limit of {Limits.Agents}");
        }

        rows ??= (int?)(agents / columns) ?? Enumerable.Range(1, (int)Math.Sqrt(agents)).Last(side => agents % side == 0);
        columns ??= (int)(agents / rows);
        return (long)rows * columns == agents
            ? Graph.Grid(rows.Value, columns.Value)
            : throw network.Required("agents")
                .Error($"is {agents}, which does not fill a grid of {rows} rows and {columns} columns");
    }

    private static IEnumerable<(int From, int To)> Edges(Entry edges, int agents)
    {
        var items = edges.IsText
            ? [.. edges.AsMatrix(Limits.Edges).ToRowArrays().Select(row => ListOf(edges, row))]
            : edges.AsList();
        return items.Count <= Limits.Edges
            ? items.Select(item => Edge(item, agents))
            : throw edges.Error($"has {items.Count} edges, beyond the limit of {Limits.Edges}");
    }

    private static Entry ListOf(Entry entry, double[] numbers) =>
        entry with { Node = new Node(entry.Line, numbers.Select(number => new Node(entry.Line, number)).ToList()) };

    public static (int From, int To) Edge(Entry edge, int agents)
    {
        if (edge.AsList() is not [var first, var second])
        {
            throw edge.Error("must be a list of pairs, such as [[1, 2], [2, 3]]");
        }

        var (from, to) = (Agent(first), Agent(second));
        return from != to ? (from, to) : throw edge.Error($"links agent {from} to itself");

        int Agent(Entry end) => end.AsNumber() is var number && double.IsInteger(number) && number >= 1 && number <= agents
            ? (int)number
            : throw end.Error(
                $"has [{first.Describe()}, {second.Describe()}], but there is no agent {end.Describe()}: " +
                $"they are numbered 1 to {agents}");
    }
}
