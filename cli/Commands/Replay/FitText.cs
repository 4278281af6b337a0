using System.Text.Json;
using System.Text.Json.Nodes;
using EmbeddedObserver.Cli.Reports;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>A fit's summary for a person, and for a script.</summary>
internal static class FitText
{
    public static void Write(ReplayOutlets outlets, FitResult result)
    {
        var output = outlets.Summary;
        var isNew = result.Outcome != FitOutcome.Unchanged;
        var evidence = result.HasTruth ? "truth" : "innovations";
        output.WriteLine($"{Terminal.Bold(result.Name)}: fitted to the {evidence} in three quarters of the log");
        output.WriteLine();
        TextTable.Write(output, result.Figures
            .Select(figure => (string[])[figure.Name, Number(figure.Before), Number(figure.After), Certainty(figure)])
            .Prepend(["figure", "before", "after", "standard error"]));
        if (result.HeldOut.Count > 0)
        {
            output.WriteLine();
            TextTable.Write(output, result.HeldOut
                .Select(row => (string[])[row.Name, Figure.Of(row.Before), Figure.Of(row.After)])
                .Prepend(["on the quarter held out", "before", "after"])
                .Select(row => row[..(isNew ? 3 : 2)]));
        }

        output.WriteLine();
        foreach (var remark in result.Remarks)
        {
            output.WriteLine($"  - {remark}");
        }

        var written = outlets.Output is null ? "Add -o FILE to write the spec"
            : outlets.Files is [var file] ? $"Wrote {file}"
            : "Printed the spec";
        output.WriteLine(result.Outcome switch
        {
            FitOutcome.Refused => $"\n{Terminal.Red("FAIL")}  No better spec was found, so none is written.",
            FitOutcome.Unchanged => $"\nThe log gives no reason to change the spec. {written} as it is.",
            _ => $"\n{written}",
        });
    }

    public static string Json(FitResult result) => new JsonObject
    {
        ["format"] = "eobs-fit/1",
        ["design"] = result.Name,
        ["outcome"] = Entry.NameOf(result.Outcome),
        ["evidence"] = result.HasTruth ? "truth" : "innovations",
        ["passes"] = result.Passes,
        ["figures"] = ReplayJson.List(result.Figures.Select(figure => new JsonObject
        {
            ["name"] = figure.Name,
            ["before"] = Tidy(figure.Before),
            ["after"] = Tidy(figure.After),
            ["standard_error"] = ReplayJson.Finite(figure.Error),
            ["finding"] = Entry.NameOf(figure.Finding),
        })),
        ["held_out"] = ReplayJson.List(result.HeldOut.Select(row => new JsonObject
        {
            ["name"] = row.Name,
            ["before"] = ReplayJson.Finite(row.Before),
            ["after"] = ReplayJson.Finite(row.After),
        })),
        ["remarks"] = ReplayJson.List(result.Remarks.Select(remark => (JsonNode)remark)),
        ["notes"] = ReplayJson.List(result.Notes.Select(ReplayJson.Of)),
    }.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" });

    private static string Number(double value) => $"{value:G7}".Replace('E', 'e');

    /// <summary>A weight comes back from its root with an error in the last digit.</summary>
    private static double Tidy(double value) => double.Parse($"{value:G14}", null);

    private static string Certainty(FittedFigure figure) => figure.Finding switch
    {
        FitFinding.Fitted when double.IsFinite(figure.Error) => Number(double.Parse($"{figure.Error:G2}", null)),
        FitFinding.Undetermined => "not determined",
        FitFinding.AtMost => "or any less",
        FitFinding.AtLeast => "or any more",
        FitFinding.Filtered => "looks filtered",
        FitFinding.Kept => "kept",
        _ => "–",
    };
}
