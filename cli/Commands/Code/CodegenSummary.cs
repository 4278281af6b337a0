using System.Text.Json;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Codegen.FixedGain;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary>What <c>eobs codegen</c> prints.</summary>
internal sealed record CodegenSummary(
    string Name, string Target, string Folder, GeneratedCode Code, IReadOnlyList<PrecisionLoss> Losses)
{
    public WrittenFmu? Fmu { get; init; }

    private string PrecisionName => Code.Precision == Precision.Binary32 ? "float" : "double";

    public void WriteText(TextWriter output)
    {
        var cost = Code.Cost;
        output.WriteLine($"{Name}: {Code.Files.Count} files in {Folder} ({Target}, {PrecisionName})");
        output.WriteLine(
            $"One step of agent {Code.ExampleAgent}, with {cost.Neighbours} neighbour{(cost.Neighbours == 1 ? "" : "s")}:");
        output.WriteLine(
            $"  operations   {cost.Multiplications + cost.Additions} "
            + $"({cost.Multiplications} multiplications, {cost.Additions} additions)");
        output.WriteLine($"  state size   {cost.StateBytes} bytes");
        if (Losses.Count > 0)
        {
            output.WriteLine();
            output.WriteLine(
                "The gains are stable once rounded to float. Precision lost against double, in the state that loses most:");
            TextTable.Write(
                output, Losses.Select(loss => new[] { $"{loss.Distance:N0}", loss.State, $"{loss.Rms:G2}", Percent(loss.Share) })
                .Prepend(["distance from the origin", "state", "RMS", "of its predicted error"]));
            if (Losses.FirstOrDefault(loss => !(loss.Share <= PrecisionLoss.Harmless)) is { } harmful)
            {
                output.WriteLine(harmful.Distance > 0
                    ? $"From {harmful.Distance:N0} on, rounding adds to the error: move the origin, or use --precision double."
                    : "Rounding adds to the error even at the origin: use --precision double.");
            }
        }

        output.WriteLine();
        output.WriteLine(NextStep.After(Target, Folder, Fmu));
    }

    public void WriteJson(Stream output)
    {
        using var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteString("name", Name);
        json.WriteString("target", Target);
        json.WriteString("precision", PrecisionName);
        if (Fmu is not null)
        {
            json.WriteString("fmu", Fmu.Path);
            json.WriteString("platform", Fmu.Platform);
        }

        json.WriteNumber("agent", Code.ExampleAgent);
        json.WriteNumber("neighbours", Code.Cost.Neighbours);
        json.WriteNumber("multiplications", Code.Cost.Multiplications);
        json.WriteNumber("additions", Code.Cost.Additions);
        json.WriteNumber("state_bytes", Code.Cost.StateBytes);
        json.WriteStartArray("precision_loss");
        foreach (var loss in Losses.Where(loss => double.IsFinite(loss.Share)))
        {
            json.WriteStartObject();
            json.WriteNumber("distance", loss.Distance);
            json.WriteString("state", loss.State);
            json.WriteNumber("rms", loss.Rms);
            json.WriteNumber("share_of_error", loss.Share);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("files");
        foreach (var file in Code.Files.Keys)
        {
            json.WriteStringValue(file);
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        output.WriteByte((byte)'\n');
    }

    private static string Percent(double share) =>
        share < 1e-4 ? "< 0.01%" : share < 0.1 ? $"{100 * share:F2}%" : $"{100 * share:F0}%";
}
