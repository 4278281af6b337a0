using System.Text.Json;
using EmbeddedObserver.Codegen;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary>What the generated code takes, which each observer states in its own terms.</summary>
internal interface ICostSummary
{
    void WriteText(TextWriter output);

    /// <summary>Adds properties to the object that is open.</summary>
    void WriteJson(Utf8JsonWriter json);
}

/// <summary>What <c>eobs codegen</c> prints.</summary>
internal sealed record CodegenSummary(string Name, string Target, string Folder, GeneratedCode Code, ICostSummary Cost)
{
    public WrittenFmu? Fmu { get; init; }

    private string PrecisionName => Code.Precision == Precision.Binary32 ? "float" : "double";

    public void WriteText(TextWriter output)
    {
        output.WriteLine($"{Name}: {Code.Files.Count} files in {Folder} ({Target}, {PrecisionName})");
        Cost.WriteText(output);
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
        Cost.WriteJson(json);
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
}
