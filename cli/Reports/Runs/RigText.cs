using EmbeddedObserver.Hil;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>A scenario's result for a person at a terminal. The verdicts come last, where the eye is.</summary>
internal static class RigText
{
    /// <summary>A longer line shows the spacing errors of its first and last followers only.</summary>
    private const int MostFollowers = 8;

    public static void Write(TextWriter output, RigResult result, string? report)
    {
        var record = result.Record;
        output.WriteLine($"{Terminal.Bold(record.Title)}: {Figure.Extent(record)}");
        var facts = record.Facts.Concat(Messages(record))
            .Concat(record.Faults.Select(fault => (Name: "fault", Value: Describe(fault))))
            .Concat(record.Changes.Select(change => (Name: "fleet", Value: Describe(change)))).ToList();
        foreach (var (name, value) in facts)
        {
            output.WriteLine($"  {name.PadRight(facts.Max(fact => fact.Name.Length))}   {value}");
        }

        if (ErrorTable.HasErrors(record))
        {
            Table(output, $"Errors {Figure.WarmUp(record)}", ErrorTable.Rows(record));
            if (record.Errors.Count > 1 && record.Subject.HasGateAlone)
            {
                output.WriteLine("  Only the distributed observers have a gate: the Kalman filters take in every outlier.");
            }
        }

        if (record.Spacing.Count > 0)
        {
            Table(output, "The line in metres, by what the regulator is fed from", SpacingRows(record.Spacing));
        }

        if (result.MonteCarlo.Runs.Count > 1)
        {
            Table(output, $"Over {result.MonteCarlo.Runs.Count} runs", PercentileRows(result.MonteCarlo));
        }

        Verdicts(output, record, report);
    }

    private static void Verdicts(TextWriter output, RunRecord record, string? report)
    {
        output.WriteLine();
        foreach (var verdict in record.Verdicts)
        {
            output.WriteLine(
                $"  {(verdict.Passed ? Terminal.Green("pass") : Terminal.Red("FAIL"))}  {verdict.Name}: {verdict.Detail}");
        }

        var (failed, all) = (record.Verdicts.Count(verdict => !verdict.Passed), record.Verdicts.Count);
        var outcome = all == 0 ? Terminal.Yellow("Nothing was judged: the scenario has no [[expect]] table.")
            : failed == 0 ? Terminal.Green($"Passed {all} of {all}.")
            : Terminal.Red($"Failed {failed} of {all}.");
        output.WriteLine(report is null ? outcome : $"{outcome} The report is {report}");
    }

    private static void Table(TextWriter output, string heading, IEnumerable<IReadOnlyList<string>> rows)
    {
        output.WriteLine($"\n{Terminal.Bold(heading)}");
        TextTable.Write(output, rows);
    }

    private static IEnumerable<IReadOnlyList<string>> PercentileRows(MonteCarlo runs)
    {
        yield return ["", "least", "5%", "median", "95%", "most"];
        foreach (var (name, least, fifth, median, ninetyFifth, greatest) in runs.Percentiles())
        {
            yield return [name, .. new[] { least, fifth, median, ninetyFifth, greatest }.Select(Figure.Of)];
        }
    }

    private static IEnumerable<IReadOnlyList<string>> SpacingRows(IReadOnlyList<SpacingResult> loops)
    {
        yield return ["", .. loops.Select(loop => loop.Name)];
        static string Gap(SpacingResult loop) => Figure.Of(loop.SmallestGap) + (loop.SmallestGap > 0 ? "" : " (collision)");
        yield return ["smallest gap", .. loops.Select(Gap)];
        var followers = loops[0].Errors.Count;
        foreach (var index in Enumerable.Range(0, followers).Where(index => index < MostFollowers - 1 || index == followers - 1))
        {
            yield return
            [
                $"spacing error of {index + 2}, RMS (worst)",
                .. loops.Select(loop => $"{Figure.Of(loop.Errors[index].Rms)} ({Figure.Of(loop.Errors[index].Worst)})"),
            ];
        }
    }

    private static IEnumerable<(string Name, string Value)> Messages(RunRecord record)
    {
        var sent = record.Links.Sum(link => link.Sent);
        string Share(Func<LinkStatistics, long> count) => Figure.Share((double)record.Links.Sum(count) / sent);
        var fates = $"{Share(link => link.Late)} late, {Share(link => link.Lost)} lost";
        return sent == 0 ? [] : [("messages", $"{sent:N0} sent, {fates}")];
    }

    private static string Describe(FaultSpan fault) =>
        $"{fault.Label}, {fault.When}" + fault.Agents.Count switch
        {
            0 => "",
            1 => $", agent {fault.Agents[0]}",
            <= MostFollowers => $", agents {string.Join(", ", fault.Agents)}",
            _ => $", {AgentList.Brief(fault.Agents)}",
        };
}
