using EmbeddedObserver.Cli.Reports.Charts;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>A half-width chart of one figure per agent, for the observers and for what they are compared with.</summary>
internal static class AgentChart
{
    private static readonly string[] Colours = [Palette.Fleet, Palette.Uncoupled, Palette.Centralized];

    /// <summary>The observers' colour, then those of the first and the second comparison.</summary>
    public static string ColourOf(int place) => Colours[place % Colours.Length];

    public static Chart Of(string title, string yLabel, int first, IEnumerable<(string Name, IEnumerable<double> Sizes)> series)
    {
        var sizes = series.Select(one =>
            (one.Name, Y: one.Sizes.Select(size => size is > 0 and < 1e150 ? size : double.NaN).ToList())).ToList();
        var agents = Enumerable.Range(first, sizes[0].Y.Count).Select(agent => (double)agent).ToList();
        var all = sizes.SelectMany(one => one.Y).Where(double.IsFinite).DefaultIfEmpty(1).ToList();
        var isWide = all.Max() > 30 * all.Min();
        return new Chart(title, "agent", yLabel)
        {
            Curves = [.. sizes.Select((one, place) =>
                new Curve(one.Name, agents, one.Y, ColourOf(place), agents.Count <= 30 ? Stroke.LineAndDots : Stroke.Solid))],
            XRange = (first - 0.3, agents[^1] + 0.3),
            XStep = agents.Count <= 12 ? 1 : null,
            LogY = isWide,
            YRange = isWide ? null : (0, 1.1 * all.Max()),
            Width = 460,
            Height = 270,
        };
    }
}
