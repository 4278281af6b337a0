using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>The agents and their links; of a large graph, the first few.</summary>
internal static class GraphPicture
{
    private const double Centre = 460;
    private const double Radius = 13;
    private const int MostInRow = 18;
    private const int MostRows = 6;
    private const int MostOnCircle = 30;

    public static void AddTo(HtmlPage page, Graph graph)
    {
        var places = graph.Topology switch
        {
            Topology.Line => OnGrid(1, graph.Agents),
            Topology.Grid => OnGrid(graph.Agents / graph.Columns, graph.Columns),
            _ => OnCircle(Math.Min(graph.Agents, MostOnCircle), hubInMiddle: graph.Topology == Topology.Star),
        };
        var drawing = new Drawing("The agents and their links", (int)(places.Values.Max(place => place.Y) + 2 * Radius));
        foreach (var (agent, place) in places)
        {
            foreach (var neighbour in graph.Neighbours(agent).Where(other => other > agent && places.ContainsKey(other)))
            {
                drawing.Line(place.X, place.Y, places[neighbour].X, places[neighbour].Y, "#8A949F");
            }
        }

        foreach (var (agent, (x, y)) in places)
        {
            var halfWidth = Math.Max(Radius, 4 * $"{agent}".Length + 2);
            drawing.Box(x - halfWidth, y - Radius, 2 * halfWidth, 2 * Radius, Palette.Fleet, Radius);
            drawing.Text(x, y + 4, $"{agent}", "middle", "white");
        }

        page.Figures(drawing.ToSvg());
        page.Note($"An agent has at most {Figure.Count(graph.MaxDegree, "neighbour")}."
            + (places.Count < graph.Agents ? $" The picture shows {places.Count} of the {graph.Agents:N0} agents." : ""));
    }

    public static IEnumerable<(int From, int To)> EdgesAmongFirst(Graph graph, int agents) =>
        graph.Edges.TakeWhile(edge => edge.From < agents).Where(edge => edge.To <= agents);

    private static Dictionary<int, (double X, double Y)> OnGrid(int rows, int columns)
    {
        var across = Math.Min(columns, MostInRow);
        var pitch = Math.Min(90, 880.0 / across);
        return (from row in Enumerable.Range(0, Math.Min(rows, MostRows))
                from column in Enumerable.Range(0, across)
                select (row * columns + column + 1, (Centre + pitch * (column - (across - 1) / 2.0), 2 * Radius + 56 * row)))
                .ToDictionary();
    }

    private static Dictionary<int, (double X, double Y)> OnCircle(int agents, bool hubInMiddle)
    {
        var (onRim, radius) = (hubInMiddle ? agents - 1 : agents, Math.Max(70, 5.5 * agents));
        var middle = radius + 2 * Radius;
        return Enumerable.Range(1, agents).ToDictionary(agent => agent, agent => hubInMiddle && agent == 1
            ? (Centre, middle)
            : (Centre + radius * Math.Sin(Math.Tau * (agent - 1) / onRim),
                middle - radius * Math.Cos(Math.Tau * (agent - 1) / onRim)));
    }
}
