using System.CommandLine;
using System.Text.Json;
using EmbeddedObserver.Designer;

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
        IReadOnlyList<Finding> findings;
        using (var progress = new ProgressLine("reading the design"))
        {
            findings = ObserverDesign.Load(path, progress.Report).Verify(progress.Report);
        }

        var failed = findings.Count(finding => finding.Fault is not null);
        if (asJson)
        {
            WriteJson(findings, failed == 0);
        }
        else
        {
            foreach (var (claim, fault) in findings)
            {
                Console.WriteLine(
                    fault is null ? $"  {Terminal.Green("ok")}    {claim}" : $"  {Terminal.Red("FAIL")}  {claim}: {fault}");
            }

            Console.WriteLine(failed == 0
                ? $"{path}: all {findings.Count} claims hold."
                : $"{path}: {failed} of {findings.Count} claims failed. Do not deploy it; design it again from its spec.");
        }

        return failed == 0 ? ExitCode.Done : ExitCode.No;
    }

    private static void WriteJson(IReadOnlyList<Finding> findings, bool verified)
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
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }
}
