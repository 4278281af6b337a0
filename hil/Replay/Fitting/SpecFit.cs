using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Replay.Kalman;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>One fit: it searches, rounds what it finds, and lets the held-out part decide whether that is written.</summary>
internal sealed class SpecFit
{
    private readonly string text;
    private readonly IFitSubject subject;
    private readonly SpecFigures figures;
    private readonly FitLog log;
    private readonly FilterPasses passes;
    private readonly FigureSearch search;
    private readonly Action<string>? progress;
    private string stage = "";
    private int passCount;

    public SpecFit(string text, IFitSubject subject, SpecFigures figures, FitLog log, LateSensors late, Action<string>? progress)
    {
        this.text = text;
        this.subject = subject;
        this.figures = figures;
        this.log = log;
        this.progress = progress;
        var longest = figures.All.OfType<LatencyFigure>()
            .Select(latency => Math.Max(latency.Longest, log.LoggedLatency(latency.Sensor) ?? 0));
        passes = new FilterPasses(
            log, late, log.Source.Spec.StepsIn(longest.DefaultIfEmpty().Max()),
            () => progress?.Invoke($"{stage}: pass {Interlocked.Increment(ref passCount)}"));
        search = new FigureSearch(
            figures.All, values => subject.FilterOf(figures.TextWith(values, isRounded: false)), passes, log,
            what => stage = $"fitting {what}");
    }

    /// <param name="kept">The figures that stay as they are.</param>
    public FitResult Run(IReadOnlySet<int> kept)
    {
        var found = Search(kept);
        stage = "checking on the held-out part";
        progress?.Invoke(stage);
        var before = ScoreOf(text);
        var result = new FitResult(log.Source.Spec.Name, FitOutcome.Unchanged, text)
        {
            Notes = log.Notes,
            HasTruth = log.HasTruth,
            Figures = [.. Rows(found.Estimate, text).Select(row => found.IsNew ? row with { Error = double.NaN } : row)],
            HeldOut = Compared(before.Score, before.Score),
            Remarks = [.. FitRemarks.Of(found, figures.All, log)],
        };
        if (found.IsNew)
        {
            result = Checked(result, found.Estimate, before.Score);
        }

        return result with { Passes = passCount };
    }

    private static List<Comparison> Compared(HeldOutScore? before, HeldOutScore? after) =>
    [
        .. (after ?? before)?.Rows
            .Select(row => new Comparison(row.Name, ValueIn(before, row.Name), ValueIn(after, row.Name))) ?? [],
    ];

    private static double ValueIn(HeldOutScore? score, string name) =>
        score?.Rows.Where(row => row.Name == name).Select(row => (double?)row.Value).FirstOrDefault() ?? double.NaN;

    private Found Search(IReadOnlySet<int> kept)
    {
        // Where the log has both times of a sample, its latency needs no search.
        var start = figures.Start;
        var logged = new List<int>();
        foreach (var (index, figure) in figures.All.Index().Where(figure => !kept.Contains(figure.Index)))
        {
            if (figure is LatencyFigure late && log.LoggedLatency(late.Sensor) is { } latency)
            {
                start[index] = Math.Round(latency, 6);
                logged.Add(index);
            }
        }

        var found = search.Run(start, [.. Enumerable.Range(0, start.Length).Except(kept).Except(logged)]);
        logged.ForEach(index => found.Estimate.Findings[index] = FitFinding.Fitted);
        var halfStep = log.Source.Spec.SampleTime / 2;
        var isLater = logged.Exists(index => Math.Abs(start[index] - figures.All[index].Start) > halfStep);
        return found with { IsNew = found.IsNew || isLater };
    }

    /// <summary>The first that is no worse of the figures as they were found and some that stay nearer to the spec's.</summary>
    private FitResult Checked(FitResult unchanged, Estimate estimate, HeldOutScore? before)
    {
        var fitted = TextWith(estimate.Values, estimate.Errors);
        var (after, obstacle) = Judged(fitted, before);
        var result = unchanged with { Figures = Rows(estimate, fitted), HeldOut = Compared(before, after) };
        if (obstacle is null)
        {
            return result with { Outcome = FitOutcome.Fitted, Text = fitted };
        }

        var cause = $"With the most likely figures {obstacle}.";
        foreach (var (values, what) in Compromises(estimate))
        {
            var candidate = TextWith(values, estimate.Errors);
            if (Judged(candidate, before) is (var score, null))
            {
                return unchanged with
                {
                    Outcome = FitOutcome.Fitted,
                    Text = candidate,
                    Figures = [.. Rows(estimate, candidate).Select(row => row with { Error = double.NaN })],
                    HeldOut = Compared(before, score),
                    Remarks = [$"{cause} {what}", .. unchanged.Remarks],
                };
            }
        }

        // Beside a filtered column the likelihood is no sure guide to the other figures either.
        return estimate.Findings.Contains(FitFinding.Filtered)
            ? unchanged with { Remarks = [$"{cause} They are left as in the spec.", .. unchanged.Remarks] }
            : result with { Outcome = FitOutcome.Refused, Text = null, Remarks = [cause, .. result.Remarks] };
    }

    private IEnumerable<(double[] Values, string What)> Compromises(Estimate estimate)
    {
        var isFiltered = estimate.Findings.Contains(FitFinding.Filtered);
        List<int> changed = [.. Enumerable.Range(0, figures.All.Count).Where(i => estimate.Values[i] != figures.All[i].Start)];
        var sameGains = isFiltered ? figures.Start : search.Rescaled(figures.Start, changed);
        double[] halfway = [.. figures.All.Select((figure, i) => figure.Between(sameGains[i], estimate.Values[i]))];
        yield return (halfway, "These lie half way to them.");
        if (!isFiltered)
        {
            yield return (sameGains, "These are the spec's times one factor, which keeps its gains and mends its predictions.");
        }
    }

    private (HeldOutScore? Score, string? Obstacle) Judged(string candidate, HeldOutScore? before)
    {
        var (score, failure) = ScoreOf(candidate);
        if (score is null)
        {
            return (null, $"the spec does not design: {failure?.TrimEnd('.')}");
        }

        var worse = before is null ? null : score.WorseThan(before);
        return (score, worse is null ? null : $"{worse} is worse on the held-out part");
    }

    private (HeldOutScore? Score, string? Failure) ScoreOf(string candidate)
    {
        try
        {
            return (subject.Score(candidate, log, passes), null);
        }
        catch (Exception failure) when (failure is DesignException or InputException)
        {
            return (null, failure.Message);
        }
    }

    /// <summary>With no more digits than the values deserve, and a history that is long enough for the new latencies.</summary>
    private string TextWith(double[] values, double[] errors)
    {
        var rounded = values.ToArray();
        foreach (var (i, figure) in figures.All.Index().Where(entry => entry.Item is not NoiseFigure))
        {
            var precision = errors[i] > 0 ? errors[i] : Math.Abs(values[i]) / 100;
            if (values[i] != figure.Start && precision > 0)
            {
                rounded[i] = Math.Round(values[i], Math.Clamp(1 - (int)Math.Floor(Math.Log10(precision)), 0, 15));
            }
        }

        var fitted = figures.TextWith(rounded, isRounded: true);
        var spec = log.Source.Spec;
        var latency = figures.All.Select((figure, i) => figure is LatencyFigure ? rounded[i] : 0).DefaultIfEmpty().Max();
        var link = spec.LargestWindowUpTo(1) > 1 ? spec.DelaySteps + spec.MessagePeriodSteps - 1 : 0;
        var needed = spec.StepsIn(latency) + 1 + link;
        var history = Section.Parse(fitted, spec.Source).Table("runtime")["history"];
        return latency > 0 && needed > spec.HistorySteps && history is not null
            ? DocumentText.Replace(fitted, history.Value, Invariant($"{needed * spec.SampleTime:0.#########}"))
            : fitted;
    }

    private List<FittedFigure> Rows(Estimate estimate, string written) =>
    [
        .. figures.All.Zip(figures.ValuesIn(written)).Select((pair, i) =>
        {
            var (figure, value) = pair;
            var power = (figure as NoiseFigure)?.Power ?? 1;
            var finding = (estimate.Findings[i], power < 0) switch
            {
                (FitFinding.AtMost, true) => FitFinding.AtLeast,
                (FitFinding.AtLeast, true) => FitFinding.AtMost,
                var (other, _) => other,
            };
            var error = estimate.Errors[i] * (power == 1 ? 1 : Math.Abs(power) * figure.Written(value) / value);
            return new FittedFigure(figure.Name, figure.Written(figure.Start), figure.Written(value), error, finding);
        }),
    ];
}
