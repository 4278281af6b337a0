using EmbeddedObserver.Cli.Reports;
using EmbeddedObserver.Hil.Rigs;
using EmbeddedObserver.Hil.Runs;

namespace EmbeddedObserver.Cli.Rigs;

/// <summary>A scenario's result for a person at a terminal. The verdicts come last, where the eye is.</summary>
internal static class RigText
{
    /// <summary>A longer line shows the spacing errors of its first and last followers only.</summary>
    private const int MostFollowers = 8;

    public static void Write(TextWriter output, RigResult result, string? report)
    {
        var record = result.Record;
        output.WriteLine($"{Terminal.Bold(record.Title)}: {Figure.Extent(record)}");
        var facts = record.Facts.Concat(Messages(record)).Concat(record.Faults.Select(fault => (Name: "fault", Value: Describe(fault)))).ToList();
        foreach (var (name, value) in facts)
        {
            output.WriteLine($"  {name.PadRight(facts.Max(fact => fact.Name.Length))}   {value}");
        }

        if (ErrorTable.HasErrors(record))
        {
            Table(output, $"Errors {Figure.WarmUp(record)}", ErrorTable.Rows(record));
        }

        if (record.Spacing.Count > 0)
        {
            Table(output, "The line in metres, by what the regulator is fed from", SpacingRows(record.Spacing));
        }

        if (result.MonteCarlo.Runs.Count > 1)
        {
            Table(output, $"Over {result.MonteCarlo.Runs.Count} runs", result.MonteCarlo.Percentiles()
                .Select(of => (string[])[of.Name, .. new[] { of.Least, of.Fifth, of.Median, of.NinetyFifth, of.Greatest }.Select(Figure.Of)])
                .Prepend(["", "least", "5%", "median", "95%", "most"]));
        }

        Verdicts(output, record, report);
    }

    private static void Verdicts(TextWriter output, RunRecord record, string? report)
    {
        output.WriteLine();
        foreach (var verdict in record.Verdicts)
        {
            output.WriteLine($"  {(verdict.Passed ? Terminal.Green("pass") : Terminal.Red("FAIL"))}  {verdict.Name}: {verdict.Detail}");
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

    private static IEnumerable<IReadOnlyList<string>> SpacingRows(IReadOnlyList<SpacingResult> loops)
    {
        yield return ["", .. loops.Select(loop => loop.Name)];
        yield return ["smallest gap", .. loops.Select(loop => Figure.Of(loop.SmallestGap) + (loop.SmallestGap > 0 ? "" : " (collision)"))];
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
        var (sent, late, lost) = (record.Links.Sum(link => link.Sent), record.Links.Sum(link => link.Late), record.Links.Sum(link => link.Lost));
        return sent == 0 ? [] : [("messages", $"{sent:N0} sent, {Figure.Share((double)late / sent)} late, {Figure.Share((double)lost / sent)} lost")];
    }

    private static string Describe(FaultSpan fault) =>
        $"{fault.Label}, {fault.From:0.###} to {fault.To:0.###} s" + fault.Agents.Count switch
        {
            0 => "",
            1 => $", agent {fault.Agents[0]}",
            <= MostFollowers => $", agents {string.Join(", ", fault.Agents)}",
            var many => $", {many} agents",
        };
}
