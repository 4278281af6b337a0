namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>Values of all figures, and how well the log supports each.</summary>
/// <param name="Values">One for each figure.</param>
/// <param name="Findings">The same.</param>
/// <param name="Errors">The standard error of each value; NaN for one that is not <see cref="FitFinding.Fitted"/>.</param>
internal sealed record Estimate(double[] Values, FitFinding[] Findings, double[] Errors);

/// <summary>Sorts the figures of an optimum into those that the log determines, bounds, or leaves open.</summary>
internal static class Determination
{
    /// <summary>A standard error, in steps, at which a figure is known only to a factor of two.</summary>
    private const double Vague = 0.35;

    /// <summary>One at which the likelihood has no peak, but only a side on which it falls.</summary>
    private const double OneSided = 1;

    /// <summary>The loss, in dispersions, at two standard errors and at one.</summary>
    private const double Significant = 2;
    private const double Slight = 0.5;

    /// <param name="search">The search that found the optimum.</param>
    /// <param name="optimum">Its result.</param>
    /// <param name="fallback">The values for figures that the log leaves open.</param>
    public static Estimate Of(FisherScoring search, Optimum optimum, double[] fallback)
    {
        var (trial, unit) = (optimum.Trial, optimum.Slope.Dispersion);
        var findings = fallback.Select((_, i) => optimum.Free.Contains(i) ? FitFinding.Fitted : FitFinding.Kept).ToArray();
        var errors = new double[findings.Length];
        var examined = new HashSet<int>();
        while (true)
        {
            List<int> free = [.. optimum.Free.Where(i => findings[i] == FitFinding.Fitted)];
            var steps = free.Count == 0 ? [] : optimum.Slope.StandardErrors(free.ConvertAll(optimum.Free.ToList().IndexOf));
            Array.Fill(errors, double.NaN);
            foreach (var (place, i) in free.Index())
            {
                errors[i] = steps[place] * search.Figures[i].UnitAt(trial.Values[i]);
            }

            var vague = free.Zip(steps, (i, error) => (Figure: i, Error: error))
                .Where(entry => !(entry.Error <= Vague) && !examined.Contains(entry.Figure)).ToList();
            if (vague.Count == 0)
            {
                return new Estimate(trial.Values, findings, errors);
            }

            var (figure, doubt) = vague.MaxBy(entry => entry.Error);
            examined.Add(figure);
            free.Remove(figure);
            var goal = Math.Min(trial.Loss, optimum.Trial.Loss + Significant * unit) + Significant * unit;
            if (Restored(search, trial, figure, fallback[figure], free, goal) is { } restored)
            {
                trial = restored;
                findings[figure] = FitFinding.Undetermined;
            }
            else if (doubt > OneSided && search.Figures[figure] is NoiseFigure)
            {
                findings[figure] = trial.Values[figure] < fallback[figure] ? FitFinding.AtMost : FitFinding.AtLeast;
                trial = Bound(search, trial, figure, fallback[figure], trial.Loss + Slight * unit);
            }
        }
    }

    private static double[] With(Trial trial, int figure, double value) =>
        [.. trial.Values.Select((old, i) => i == figure ? value : old)];

    /// <summary>The trial with a figure put back and the others making up for it; null if they cannot.</summary>
    private static Trial? Restored(FisherScoring search, Trial trial, int figure, double value, List<int> others, double goal)
    {
        const int Iterations = 6;
        var restored = search.Try(With(trial, figure, value));
        var isUnmoved = Math.Abs(restored.Loss - trial.Loss) < (goal - trial.Loss) / 10;
        if (!isUnmoved && double.IsFinite(restored.Loss) && others.Count > 0)
        {
            restored = search.Minimise(restored, others, Iterations, trial.Loss).Trial;
        }

        return restored.Loss <= goal ? restored : null;
    }

    /// <summary>Moves a figure towards a value as far as the loss allows, by bisection.</summary>
    private static Trial Bound(FisherScoring search, Trial trial, int figure, double towards, double goal)
    {
        const double Close = 1.2;
        while (Math.Abs(Math.Log(towards / trial.Values[figure])) > Math.Log(Close))
        {
            var middle = search.Try(With(trial, figure, search.Figures[figure].Between(trial.Values[figure], towards)));
            if (middle.Loss <= goal)
            {
                trial = middle;
            }
            else
            {
                towards = middle.Values[figure];
            }
        }

        return trial;
    }
}
