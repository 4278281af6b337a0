using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>A run's errors, estimator beside estimator.</summary>
internal static class ErrorTable
{
    public static bool HasErrors(RunRecord run) => Quantities(run).Count > 0;

    /// <summary>Those whose true value was known.</summary>
    public static IReadOnlyList<Quantity> Quantities(RunRecord run) =>
        [.. Quantity.All(run.Layout).Where(quantity => run.Errors.Any(errors => quantity.Of(errors).Count > 0))];

    /// <summary>
    /// A header, then a row per quantity. Where estimates are missing it says whose, and compares the estimators once more on
    /// what they all cover.
    /// </summary>
    public static IEnumerable<IReadOnlyList<string>> Rows(RunRecord run, bool hasUnits = false)
    {
        var quantities = Quantities(run).Select(quantity => hasUnits ? quantity : quantity with { Unit = "" }).ToList();
        List<IReadOnlyList<string>> rows =
            [["RMS (worst)", .. run.Errors.Select(errors => errors.Name)], .. Figures(quantities, run.Errors, "")];
        if (run.Missing.Count > 0)
        {
            rows.Add(["no estimate of", .. run.Errors.Select(errors => Missing(run, errors.Name))]);
        }

        if (run.CommonErrors is { } common)
        {
            rows.Add(["where all have an estimate:", .. common.Select(_ => "")]);
            rows.AddRange(Figures(quantities, common, "  "));
        }

        return rows;
    }

    private static IEnumerable<IReadOnlyList<string>> Figures(
        IReadOnlyList<Quantity> quantities, IReadOnlyList<FleetErrors> estimators, string indent)
    {
        foreach (var quantity in quantities)
        {
            var sizes = estimators.Select(errors => quantity.Of(errors))
                .Select(error => $"{Figure.Of(error.Rms)} ({Figure.Of(error.Worst)})");
            yield return [indent + quantity.NameWithUnit, .. sizes];
        }

        // The first is the place in the plane where there is one. The summary for scripts has the NEES of every state.
        foreach (var quantity in quantities.Take(1).Where(quantity => !double.IsNaN(quantity.Nees(estimators[0]))))
        {
            yield return [$"{indent}NEES of {quantity.Name}", .. estimators.Select(errors => Figure.Of(quantity.Nees(errors)))];
        }
    }

    private static string Missing(RunRecord run, string estimator)
    {
        if (run.Missing.FirstOrDefault(one => one.Estimator == estimator) is not { } missing)
        {
            return "–";
        }

        var agents = AgentList.Brief(missing.Agents);
        return missing.Share == 1 ? agents : $"{agents}, {Figure.Share(missing.Share)} of the time";
    }
}
