using EmbeddedObserver.Cli.Html;
using EmbeddedObserver.Hil.Runs;

namespace EmbeddedObserver.Cli.Reports;

/// <summary>How a controlled line held its spacing, and what was commanded for it.</summary>
internal static class ClosedLoopSection
{
    private const int MostInputs = 3;

    public static void Add(HtmlPage page, TraceView view)
    {
        var (loops, agent) = (view.Run.Spacing.Where(loop => loop.Errors.Count > 0).ToList(), view.Run.Design.Spec.Agent);
        if (loops.Count == 0)
        {
            return;
        }

        page.Heading("Closed loop").Table(
            ["regulator fed from", "smallest gap (m)", "spacing error RMS (m)", "worst (m)", "last gap / first gap", "down the line"],
            loops.Select(Row));
        page.Note(
            "A gap is from bumper to bumper, and its spacing error is the true gap less the wanted one. The ratio compares the RMS " +
            "spacing errors of the last and the first follower.");
        page.Charts(
            AgentChart.Of("RMS spacing error", "m", first: 2, loops.Select(loop => (loop.Name, loop.Errors.Select(error => error.Rms)))),
            AgentChart.Of("Worst spacing error", "m", first: 2, loops.Select(loop => (loop.Name, loop.Errors.Select(error => error.Worst)))));
        if (view.Position is { } position)
        {
            page.Charts(view.Chart("True distance to the vehicle ahead, front to front", "m", view.Agents.Where(i => view.Ahead(i) > 0)
                .Select(i => (i, TraceView.Difference(view.Truth(view.Ahead(i), position), view.Truth(i, position))))));
        }

        foreach (var (input, name) in agent.Inputs.Index().Take(MostInputs))
        {
            page.Charts(view.Chart($"Commanded {name}", name, view.Agents.Select(i => (i, view.Run.Trace.Series(i, point => point.U, input)))));
        }
    }

    private static Cell[] Row(SpacingResult loop)
    {
        var (all, growth) = (ErrorSummary.Of(loop.Errors), loop.Errors[^1].Rms / loop.Errors[0].Rms);
        return
        [
            loop.Name, new(Figure.Of(loop.SmallestGap), loop.SmallestGap > 0 ? Tone.Plain : Tone.Bad), Figure.Of(all.Rms),
            Figure.Of(all.Worst), Figure.Of(growth),
            loop.SmallestGap <= 0 ? new Cell("collision", Tone.Bad)
                : growth > 1.2 ? new Cell("errors grow", Tone.Warning)
                : growth < 1 / 1.2 ? "errors shrink" : "errors stay level",
        ];
    }
}
