using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>The figures that a log supports.</summary>
/// <param name="Estimate">Their values.</param>
/// <param name="IsNew">Whether the log rules out the spec's own.</param>
/// <param name="IsFromTruth">Whether the truth called for other figures than the innovations did.</param>
internal sealed record Found(Estimate Estimate, bool IsNew, bool IsFromTruth)
{
    /// <summary>The outputs whose innovations stay correlated in time, though their columns do not look filtered.</summary>
    public IReadOnlyList<int> NotWhite { get; init; } = [];

    /// <summary>The share of the samples that the most likely figures leave outside the gate.</summary>
    public double OutlierShare { get; init; }

    /// <summary>The outputs whose columns look filtered, each with the figure that would have been most likely.</summary>
    public IReadOnlyList<(int Figure, double Scatter)> Filtered { get; init; } = [];
}

/// <summary>
/// Finds the most likely figures. The innovations come first, since they determine figures most closely if the model is right.
/// A truth then overrules them if it shows that the model is not.
/// </summary>
/// <param name="figures">Those of the spec.</param>
/// <param name="specWith">Reads the spec with values of them.</param>
/// <param name="passes">Runs its filter.</param>
/// <param name="log">The log.</param>
/// <param name="stage">Is told what is being worked on.</param>
internal sealed class FigureSearch(
    IReadOnlyList<Figure> figures, Func<double[], KalmanSpec> specWith, FilterPasses passes, FitLog log, Action<string> stage)
{
    /// <summary>Innovations with more <see cref="Whiteness.Correlation"/> than this are plainly not white.</summary>
    private const double Correlated = 0.25;

    /// <summary>Errors against a truth last long, so their scatter is uncertain, and they must be clear to prevail.</summary>
    private const double Overruling = 3;

    /// <param name="start">The values that figures keep unless the log says otherwise.</param>
    /// <param name="free">The figures to fit.</param>
    public Found Run(double[] start, IReadOnlyList<int> free)
    {
        stage("the innovations");
        var search = SearchBy(Evidence.Innovations);
        var optimum = search.Minimise(Widened(search, start, free), free);
        var correlated = CorrelatedOutputs(optimum, free);
        var filtered = correlated.FindAll(output => LooksFiltered(output.Figure, output.Whiteness, optimum.Trial))
            .ConvertAll(output => output.Figure);
        var scatters = filtered.ConvertAll(i => (i, optimum.Trial.Values[i]));
        if (filtered.Count > 0)
        {
            var restored = search.Try([.. optimum.Trial.Values.Select((value, i) => filtered.Contains(i) ? start[i] : value)]);
            optimum = search.Minimise(restored, [.. free.Except(filtered)]);
        }

        stage("what the innovations determine");
        var estimate = Determination.Of(search, optimum, start);
        filtered.ForEach(i => estimate.Findings[i] = FitFinding.Filtered);
        var found = new Found(estimate, optimum.Excludes(search.Try(start)), IsFromTruth: false)
        {
            NotWhite = [.. correlated.Select(output => output.Figure).Except(filtered)],
            Filtered = scatters,
            OutlierShare = optimum.Trial.Residuals!.GatedShare,
        };
        return log.HasTruth ? WithTruth(found, start, free) : found;
    }

    /// <summary>
    /// The start with all free noise figures times the one factor that makes the residuals as large as predicted. Gains do not
    /// depend on such a factor, but the predicted errors do.
    /// </summary>
    public double[] Rescaled(double[] start, IReadOnlyList<int> free)
    {
        const int Iterations = 4;
        var (search, likelihood, factor) = (SearchBy(log.Best), Likelihood.Of(log.Best), 1.0);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var residuals = search.Try(Scaled(start, free, factor)).Residuals?.All.ToArray() ?? [];
            var squares = residuals.Select(residual => residual.Normalised * residual.Normalised);
            factor *= Math.Sqrt(squares.Select(square => likelihood.Weight(square) * square).DefaultIfEmpty(1).Average());
        }

        return Scaled(start, free, factor);
    }

    private double[] Scaled(double[] values, IReadOnlyList<int> free, double factor) =>
        [.. values.Select((value, i) => figures[i] is NoiseFigure && free.Contains(i) ? factor * value : value)];

    private Found WithTruth(Found found, double[] start, IReadOnlyList<int> free)
    {
        stage("the truth");
        var search = SearchBy(Evidence.Truth);
        var (asGiven, asFound) = (search.Try(start), Checked(search.Try(found.Estimate.Values)));

        // A truth shows a latency or an offset far more sharply than innovations do, and that is no fault of the noise figures.
        List<int> others = [.. free.Where(i => figures[i] is not NoiseFigure)];
        if (others.Count > 0 && search.Minimise(asFound, others) is var sharper && sharper.Excludes(asFound, Overruling))
        {
            var sharpened = Overruled(found.Estimate, search, sharper);

            // Such a figure also takes up the estimate's lasting error, which its standard error cannot allow for.
            foreach (var i in others.Where(i => sharpened.Values[i] != found.Estimate.Values[i]))
            {
                sharpened.Errors[i] = double.NaN;
            }

            found = found with { Estimate = sharpened, IsNew = true };
            asFound = search.Try(found.Estimate.Values);
        }

        var isWhite = found.NotWhite.Count + found.Filtered.Count == 0;
        if (isWhite && new SensorsAgainstTruth(log, passes.Late).AreWhite(specWith(found.Estimate.Values)))
        {
            return found;
        }

        var optimum = search.Minimise(asGiven.Loss < asFound.Loss ? asGiven : asFound, free);
        if (!optimum.Excludes(asFound, Overruling))
        {
            return found with { IsNew = found.IsNew || optimum.Excludes(asGiven) };
        }

        stage("what the truth determines");
        var estimate = Overruled(found.Estimate, search, optimum);
        return new Found(estimate, optimum.Excludes(asGiven), IsFromTruth: true)
        {
            Filtered = [.. found.Filtered.Where(output => estimate.Findings[output.Figure] == FitFinding.Filtered)],
        };
    }

    /// <summary>The figures of an optimum. Those that it leaves open stay as they were estimated before.</summary>
    private static Estimate Overruled(Estimate before, FisherScoring search, Optimum optimum)
    {
        var after = Determination.Of(search, optimum, before.Values);
        for (var i = 0; i < after.Findings.Length; i++)
        {
            if (after.Findings[i] is FitFinding.Undetermined or FitFinding.Kept)
            {
                after.Findings[i] = before.Findings[i];
                after.Errors[i] = before.Errors[i];
            }
        }

        return after;
    }

    private FisherScoring SearchBy(Evidence evidence) => new(
        figures,
        values => Read(values) is { } spec ? passes.Fitted(spec, evidence) : null,
        Likelihood.Of(evidence),
        log.Count(evidence, Part.Fitted));

    private KalmanSpec? Read(double[] values)
    {
        try
        {
            return specWith(values);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>A start with so much noise that the gate lets the samples in. From above, the search is safe.</summary>
    private Trial Widened(FisherScoring search, double[] start, IReadOnlyList<int> free)
    {
        const double Factor = 10;
        const double MostFactor = 1e5;
        const double FewGated = 0.2;
        for (var factor = Factor; ; factor *= Factor)
        {
            var trial = search.Try(Scaled(start, free, factor));
            var channels = (trial.Residuals?.All.ToArray() ?? []).GroupBy(residual => residual.Channel);
            var farShares = channels.Select(channel => channel.Average(residual => Math.Abs(residual.Normalised) > 3 ? 1 : 0));
            if (factor >= MostFactor || farShares.All(share => share < FewGated))
            {
                return Checked(trial);
            }
        }
    }

    private Trial Checked(Trial trial) => double.IsFinite(trial.Loss)
        ? trial
        : throw new InputException(
            $"{log.Source.Map.Name}: the filter uses none of the samples; 'eobs replay' says what becomes of them");

    private List<(int Figure, Whiteness Whiteness)> CorrelatedOutputs(Optimum optimum, IReadOnlyList<int> free) =>
    [
        .. from i in free
           let output = (figures[i] as NoiseFigure)?.Output
           where output is not null
           let whiteness = Whiteness.Of(optimum.Trial.Residuals!, output.Value)
           where whiteness?.Correlation > Correlated
           select (i, whiteness),
    ];

    /// <summary>
    /// A filter takes a sensor's scatter away and leaves its error. The best fit then trusts each sample more than the prediction
    /// of it, and still cannot make the innovations white.
    /// </summary>
    private bool LooksFiltered(int figure, Whiteness whiteness, Trial best)
    {
        var (sensor, output) = ((NoiseFigure)figures[figure]).Output!.Value;
        var std = specWith(best.Values).Sensors[sensor].Outputs[output].Std;
        return std * std < whiteness.TypicalVariance / 2 && best.Values[figure] < figures[figure].Start
            && NoiseFloor.IsAbsent(log, (sensor, output));
    }
}
