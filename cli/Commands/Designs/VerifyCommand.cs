using System.CommandLine;
using System.Text.Json;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Cli.Commands.Designs;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design file; a spec is designed first." };
        var json = new Option<bool>("--json") { Description = "Print the findings as JSON." };
        var command = new CommandWithExample(
            "verify",
            "Check every claim of a design again, from its spec and its gains. Exits with 1 if one fails.",
            "eobs verify design.json") { design, json };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(design), parsed.GetValue(json)));
        return command;
    }

    private static int Run(string path, bool asJson)
    {
        ObserverDesign design;
        IReadOnlyList<Finding> findings;
        using (var progress = new ProgressLine("reading the design"))
        {
            design = ObserverDesign.Load(path, progress.Report);
            findings = design.Verify(progress.Report);
        }

        var failed = findings.Count(finding => finding.Fault is not null);
        var notChecked = NotChecked(design, findings);
        if (asJson)
        {
            WriteJson(findings, notChecked, failed == 0);
        }
        else
        {
            foreach (var (claim, fault) in findings)
            {
                Console.WriteLine(
                    fault is null ? $"  {Terminal.Green("ok")}    {claim}" : $"  {Terminal.Red("FAIL")}  {claim}: {fault}");
            }

            foreach (var (claim, reason) in notChecked)
            {
                Console.WriteLine($"  {Terminal.Yellow("not checked")}  {claim}: {reason}");
            }

            Console.WriteLine(failed == 0
                ? $"{path}: all {findings.Count} claims hold."
                : $"{path}: {failed} of {findings.Count} claims failed. Do not deploy it; design it again from its spec.");
        }

        return failed == 0 ? ExitCode.Done : ExitCode.No;
    }

    private static List<(string Claim, string Reason)> NotChecked(ObserverDesign design, IReadOnlyList<Finding> findings)
    {
        if (design is not FixedGainDesign fixedGain)
        {
            return [];
        }

        return findings.Any(finding => finding is { Claim: "certificate.stable", Fault: not null })
            ? [("every other claim", "they all rest on stability")]
            : [.. Verifier.NotChecked(fixedGain)];
    }

    private static void WriteJson(IReadOnlyList<Finding> findings, List<(string Claim, string Reason)> notChecked, bool verified)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteBoolean("verified", verified);
            json.WriteStartArray("claims");
            foreach (var (claim, fault) in findings)
            {
                json.WriteStartObject();
                json.WriteString("claim", claim);
                json.WriteBoolean("holds", fault is null);
                json.WriteString("fault", fault);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteStartArray("not_checked");
            foreach (var (claim, reason) in notChecked)
            {
                json.WriteStartObject();
                json.WriteString("claim", claim);
                json.WriteString("reason", reason);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }
}
