using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>What became of the messages between neighbours.</summary>
internal static class LinkSection
{
    private const int MostRows = 16;

    public static void Add(HtmlPage page, RunRecord run)
    {
        if (run.Links.Count == 0)
        {
            return;
        }

        var all = new LinkStatistics(
            0, 0, run.Links.Sum(link => link.Sent), run.Links.Sum(link => link.InTime), run.Links.Sum(link => link.Late));
        page.Heading("Links");
        if (all.InTime == all.Sent)
        {
            page.Paragraph(
                $"All {Figure.Count(all.Sent, "message")} on {Figure.Count(run.Links.Count, "one-way link")} came in time.");
            return;
        }

        var worst = run.Links.OrderByDescending(link => link.Sent - link.InTime).Take(MostRows)
            .OrderBy(link => (link.From, link.To));
        page.Table(
            ["link", "sent", "in time", "late", "lost", "share in time"],
            worst.Select(link => Row($"{link.From} → {link.To}", link)).Prepend(Row($"all {run.Links.Count:N0}", all)));
        page.Note(
            (run.Links.Count > MostRows ? $"The {MostRows} worst links are listed. " : "") +
            (run.Layout.UsesLateMessages
                ? "A late message came after the design's delay. Its samples within the history were still used."
                : "A late message came after the step that needed it, and was left out as a lost one is."));
    }

    private static Cell[] Row(string name, LinkStatistics link) =>
    [
        name, $"{link.Sent:N0}", $"{link.InTime:N0}", $"{link.Late:N0}", $"{link.Lost:N0}",
        new(Figure.Share((double)link.InTime / link.Sent), link.InTime < 0.95 * link.Sent ? Tone.Warning : Tone.Plain),
    ];
}
