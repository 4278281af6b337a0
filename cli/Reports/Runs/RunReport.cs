using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>
/// The page of a run of the rig or of a replay. Its size depends on neither the run's length nor the fleet's size.
/// </summary>
internal static class RunReport
{
    private const int MostNotes = 40;

    public static string Html(RunRecord run) => Page(run, page => AddVerdicts(page, run), closesLoops: true);

    public static string Html(ReplayResult replay) => Page(replay.Run, page => AddFindings(page, replay), closesLoops: false);

    private static string Page(RunRecord run, Action<HtmlPage> addVerdicts, bool closesLoops)
    {
        var page = new HtmlPage(run.Title, $"Design {run.Spec.Name}: {Figure.Extent(run)}");
        addVerdicts(page);
        var view = new TraceView(run);
        if (view.Times.Length > 0)
        {
            FaultSection.Add(page, view);
            FleetSection.Add(page, view);
            if (closesLoops && run.Layout.Controller is not null)
            {
                ClosedLoopSection.Add(page, view);
            }

            ErrorSection.Add(page, view);
            BaselineSection.Add(page, view);
        }

        LinkSection.Add(page, run);
        return page.Heading("How the run was made").Table([], Facts(view).Select(fact => (Cell[])[fact.Name, fact.Value]))
            .ToString();
    }

    private static void AddVerdicts(HtmlPage page, RunRecord run)
    {
        var (all, failed) = (run.Verdicts.Count, run.Verdicts.Count(verdict => !verdict.Passed));
        if (all == 0)
        {
            page.Banner(Tone.Plain, "The run has no expectations, so it neither passes nor fails.");
            return;
        }

        var expectations = Figure.Count(all, "expectation");
        page.Banner(
            run.Passed ? Tone.Good : Tone.Bad,
            run.Passed ? $"Passed: {all} of {expectations} met" : $"Failed: {failed} of {expectations} not met");
        page.Table(["result", "expectation", "found"], run.Verdicts.OrderBy(verdict => verdict.Passed).Select(verdict =>
            (Cell[])[verdict.Passed ? new("pass", Tone.Good) : new("FAIL", Tone.Bad), verdict.Name, verdict.Detail]));
    }

    private static void AddFindings(HtmlPage page, ReplayResult replay)
    {
        if (replay.Failure is { } failure)
        {
            page.Banner(Tone.Bad, $"Failed: {failure}.");
        }

        var findings = NoiseTable.Findings(replay.Noise).ToList();
        page.Banner(replay.Noise.Count == 0 ? Tone.Plain : findings.Count == 0 ? Tone.Good : Tone.Warning,
            NoiseTable.Verdict(replay.Noise));
        if (replay.Noise.Count > 0)
        {
            page.List(findings).Table(NoiseTable.Rows(replay.Noise)).Note(
                "An innovation is a sample less a Kalman filter's prediction of it. " +
                "Where the spec fits, its ratio to the predicted size is 1.");
        }

        page.Heading("The log");
        if (replay.Samples.Count > 0)
        {
            page.Table(SampleCountTable.Rows(replay.Samples));
        }
        else
        {
            page.Paragraph($"{Figure.Share(replay.SampledShare)} of the agents' own samples are present.");
        }

        var notes = LogNotes.Merged(replay.Notes);
        page.List(
            [.. notes.Take(MostNotes).Select(note => $"{note with { File = Path.GetFileName(note.File) }}"),
                .. notes.Count > MostNotes ? [$"and {notes.Count - MostNotes} more"] : (string[])[]]);
    }

    private static IEnumerable<(string Name, string Value)> Facts(TraceView view)
    {
        var (run, spec) = (view.Run, view.Run.Spec);
        var agents = view.Agents.Count == spec.Graph.Agents
            ? "every agent"
            : $"agents {string.Join(", ", view.Agents)} of {spec.Graph.Agents:N0}";
        var steps = run.Trace.Stride == 1 ? "every step" : $"one step in {run.Trace.Stride}";
        return
        [
            .. run.Facts,
            ("design", $"{spec.Name}, fingerprint {run.Subject.Fingerprint:x8}, " +
                $"link delay {Figure.Count(spec.DelaySteps, "step")}"),
            ("charts over time", $"{agents}, {steps}; the tables cover every agent and step"),
            ("made by", $"eobs {typeof(RunReport).Assembly.GetName().Version!.ToString(3)}"),
        ];
    }
}
