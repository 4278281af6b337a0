using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>The faults as bars over the time axis of the charts that follow.</summary>
internal static class FaultSection
{
    private const int MostRows = 12;
    private const int MostBars = 200;
    private const int RowHeight = 34;

    public static void Add(HtmlPage page, TraceView view)
    {
        var rows = view.Run.Faults.Concat(view.Run.Changes).GroupBy(fault => $"{fault.Label}, {Whom(fault, view)}").ToList();
        if (rows.Count == 0)
        {
            return;
        }

        var drawing = new Drawing("The faults over time", RowHeight * Math.Min(rows.Count, MostRows) + 4);
        foreach (var (index, row) in rows.Take(MostRows).Index())
        {
            var (y, first) = (index * RowHeight, row.First());
            drawing.Box(Drawing.Left, y + 20, Drawing.Right - Drawing.Left, 10, "#EEF1F4");
            foreach (var fault in row.Take(MostBars))
            {
                drawing.Box(X(fault.From), y + 20, Math.Max(2, X(fault.To) - X(fault.From)), 10, "#E69F00");
            }

            var when = row.Skip(1).Any() ? $"{row.Count()} times" : first.When;
            var onLeft = view.Share(first.From) < 0.5;
            drawing.Text(X(onLeft ? first.From : first.To), y + 15, $"{row.Key}: {when}", onLeft ? "start" : "end");
        }

        page.Heading(view.Run.Changes.Count == 0 ? "Faults" : "Faults and changes").Figures(drawing.ToSvg()).Note(
            (rows.Count > MostRows ? $"The first {MostRows} of {rows.Count} are shown. " : "") +
            "The bars share the time axis of the charts below, where every fault that is shorter than the run is shaded.");

        double X(double time) => double.Lerp(Drawing.Left, Drawing.Right, view.Share(time));
    }

    private static string Whom(FaultSpan fault, TraceView view) => fault.Agents switch
    {
        [] => "whole fleet",
        [var agent] => view.NameOf(agent),
        { Count: var count } when count == view.Run.Spec.Graph.Agents => "whole fleet",
        { Count: <= 6 } => $"{view.Noun}s {string.Join(", ", fault.Agents)}",
        _ => Figure.Count(fault.Agents.Count, view.Noun),
    };
}
