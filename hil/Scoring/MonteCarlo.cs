using EmbeddedObserver.Hil.Signals;
using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>The little that is kept of each run of many.</summary>
internal sealed class RunFigures(int seed, RunRecord record)
{
    public int Seed => seed;

    public IReadOnlyList<Verdict> Verdicts { get; } = record.Verdicts;

    /// <summary>
    /// The errors of the observers under test, and then what each expectation measured; NaN for what was not measured.
    /// </summary>
    public IReadOnlyList<(string Name, double Value)> Figures { get; } =
    [
        .. Quantity.All(record.Layout).SelectMany(quantity => Both(quantity.Name, quantity.Of(record.Errors[0]))),
        .. record.Verdicts.Where(verdict => verdict.Bound is not null)
            .Select(verdict => (verdict.Name, verdict.Measured ?? double.NaN)),
    ];

    private static (string, double)[] Both(string name, ErrorSummary errors) =>
        [($"RMS {name} error", errors.Rms), ($"worst {name} error", errors.Worst)];
}

/// <summary>One figure over many runs; NaN where no run measured it.</summary>
internal sealed record Percentiles(string Name, double Least, double Fifth, double Median, double NinetyFifth, double Greatest);

/// <summary>The runs of one scenario with different seeds.</summary>
internal sealed record MonteCarlo(IReadOnlyList<RunFigures> Runs)
{
    /// <summary>Interpolated between ranks as spreadsheets and NumPy do.</summary>
    public IEnumerable<Percentiles> Percentiles() => Runs[0].Figures.Select((figure, index) =>
    {
        double[] values = [.. Runs.Select(run => run.Figures[index].Value).Where(double.IsFinite).Order()];
        double At(double share) => SortedArrayStatistics.QuantileCustom(values, share, QuantileDefinition.R7);
        return new Percentiles(figure.Name, At(0), At(0.05), At(0.5), At(0.95), At(1));
    });

    /// <summary>
    /// An expectation holds when it holds in every run. Its verdict is that of the run in which it fared worst.
    /// </summary>
    public IReadOnlyList<Verdict> Verdicts() => [.. Runs[0].Verdicts.Select((_, index) =>
    {
        var failed = Runs.Where(run => !run.Verdicts[index].Passed).ToList();
        double Distance(RunFigures run) => Math.Abs(run.Verdicts[index].Measured - run.Verdicts[index].Bound ?? double.MaxValue);
        var worst = failed is [] ? Runs.MinBy(Distance)! : failed.MaxBy(Distance)!;
        var tally = failed is [] ? $"held in all {Runs.Count} runs" : $"failed in {failed.Count} of {Runs.Count} runs";
        var verdict = worst.Verdicts[index];
        return verdict with { Detail = $"{tally}; at worst, with seed {worst.Seed}: {verdict.Detail}" };
    })];
}
