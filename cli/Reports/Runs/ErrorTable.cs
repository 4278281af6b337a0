using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>Something whose error is measured: a state, or the gap between neighbours in an output.</summary>
internal sealed record Quantity(string Name, int Index, bool IsGap)
{
    public ErrorSummary Of(FleetErrors errors) => IsGap ? errors.Gap(Index) : errors.State(Index);

    public ErrorSummary Of(FleetErrors errors, int agent) => IsGap ? errors.Gap(Index, agent) : errors.State(Index, agent);
}

/// <summary>A run's errors, estimator beside estimator.</summary>
internal static class ErrorTable
{
    public static bool HasErrors(RunRecord run) => Quantities(run).Count > 0;

    /// <summary>Those whose true value was known.</summary>
    public static IReadOnlyList<Quantity> Quantities(RunRecord run)
    {
        var states = run.Spec.States.Select((name, index) => new Quantity(name, index, IsGap: false));
        var gaps = run.Layout.Gaps.Names.Select((name, index) => new Quantity($"{name} gap", index, IsGap: true));
        return [.. states.Concat(gaps).Where(quantity => run.Errors.Any(errors => quantity.Of(errors).Count > 0))];
    }

    /// <summary>A header, then a row per quantity.</summary>
    public static IEnumerable<IReadOnlyList<string>> Rows(RunRecord run) => Quantities(run)
        .Select(quantity => (IReadOnlyList<string>)
            [quantity.Name, .. run.Errors.Select(errors => quantity.Of(errors))
                .Select(error => $"{Figure.Of(error.Rms)} ({Figure.Of(error.Worst)})")])
        .Prepend(["RMS (worst)", .. run.Errors.Select(errors => errors.Name)]);
}
