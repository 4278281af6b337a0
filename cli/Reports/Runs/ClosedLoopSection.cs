using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>How a controlled line held its spacing, and what was commanded for it.</summary>
internal static class ClosedLoopSection
{
    private const int MostInputs = 3;

    public static void Add(HtmlPage page, TraceView view)
    {
        var (loops, spec) = (view.Run.Spacing.Where(loop => loop.Errors.Count > 0).ToList(), view.Run.Spec);
        page.Heading("Closed loop");
        if (loops.Count > 0)
        {
            AddSpacing(page, view, loops);
        }

        foreach (var (input, name) in spec.Inputs.Index().Take(MostInputs))
        {
            var commands = view.Agents.Select(agent => (agent, view.Run.Trace.Series(agent, point => point.U, input)));
            page.Charts(view.Chart($"Applied {name}", name, commands));
        }
    }

    private static void AddSpacing(HtmlPage page, TraceView view, List<SpacingResult> loops)
    {
        page.Table(
            ["regulator fed from", "smallest gap (m)", "spacing error RMS (m)", "worst (m)", "rear / front", "down the line"],
            loops.Select(Row));
        page.Note(
            "A gap is from bumper to bumper, and its spacing error is the true gap less the wanted one. The ratio compares " +
            "the RMS spacing errors of the rear half and the front half of the line. Where noise makes those " +
            "errors, it scatters from seed to seed.");
        page.Charts(
            AgentChart.Of(
                "RMS spacing error", "m", first: 2, loops.Select(loop => (loop.Name, loop.Errors.Select(error => error.Rms)))),
            AgentChart.Of("Worst spacing error", "m", first: 2,
                loops.Select(loop => (loop.Name, loop.Errors.Select(error => error.Worst)))));
        if (view.Position is { } position)
        {
            var distances = view.Agents.Where(agent => view.Ahead(agent) > 0).Select(agent =>
                (agent, TraceView.Difference(view.Truth(view.Ahead(agent), position), view.Truth(agent, position))));
            page.Charts(view.Chart("True distance to the vehicle ahead, front to front", "m", distances));
        }
    }

    private static Cell[] Row(SpacingResult loop)
    {
        var (all, half) = (ErrorSummary.Of(loop.Errors), loop.Errors.Count / 2);
        var growth = ErrorSummary.Of(loop.Errors.TakeLast(half)).Rms / ErrorSummary.Of(loop.Errors.Take(half)).Rms;
        return
        [
            loop.Name, new(Figure.Of(loop.SmallestGap), loop.SmallestGap > 0 ? Tone.Plain : Tone.Bad), Figure.Of(all.Rms),
            Figure.Of(all.Worst), Figure.Of(growth),
            loop.SmallestGap <= 0 ? new Cell("collision", Tone.Bad)
                : growth > 1.2 ? new Cell("errors grow", Tone.Warning)
                : growth < 1 / 1.2 ? "errors shrink" : half > 0 ? "errors stay level" : "–",
        ];
    }
}
