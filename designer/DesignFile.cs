using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Storage;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer;

/// <summary>The design file: JSON that holds its own spec, and the same bytes for the same design.</summary>
internal static class DesignFile
{
    private const int FormatVersion = 1;

    public static string ToJson(FixedGainDesign design)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };
        using (var json = new Utf8JsonWriter(buffer, options))
        {
            json.WriteStartObject();
            json.WriteString("format", $"eobs-design/{FormatVersion}");
            json.WriteString("name", design.Spec.Name);
            json.WriteString("method", Entry.NameOf(design.Spec.Method));
            var results = new DesignResults(design.Continuous, design.Sampled, design.Certificate, design.Controller);
            foreach (var part in JsonSerializer.SerializeToElement(results, DesignJson.Default.DesignResults).EnumerateObject())
            {
                part.WriteTo(json);
            }

            json.WritePropertyName("spec");
            new SpecWriter(json).Write(design.Spec);
            json.WriteEndObject();
        }

        return JsonLayout.Indent(buffer.WrittenMemory);
    }

    /// <summary>Reads a design file, or reads a spec and designs it.</summary>
    public static FixedGainDesign Load(string path, Action<string>? progress = null) =>
        Parse(InputFile.ReadText(path), path, progress);

    /// <summary>The same from text. A design's form is checked here, and its claims by <c>eobs verify</c>.</summary>
    public static FixedGainDesign Parse(string text, string file, Action<string>? progress = null)
    {
        var root = Section.Parse(text, file);
        return IsDesign(root) ? Read(root, text) : ObserverDesigner.Design(SpecReader.Read(root), progress);
    }

    /// <summary>Tells this design's messages from those of any other.</summary>
    public static uint Fingerprint(FixedGainDesign design) => DesignFingerprint.Of(design);

    private static bool IsDesign(Section root) => root["sampled"] is not null
        || (root["format"]?.Node.Value is string format && format.StartsWith("eobs-design/", StringComparison.Ordinal));

    private static FixedGainDesign Read(Section root, string text)
    {
        root.Required("format");
        root.FormatVersion("design", FormatVersion);
        root.Allow("format", "name", "method", "continuous", "sampled", "certificate", "controller", "spec");
        var spec = SpecReader.Read(root.Required("spec").AsSection());
        if (root.Required("name").AsText() != spec.Name)
        {
            throw root.Required("name").Error("differs from spec.name; change both, or design again");
        }

        if (root.Required("method").AsChoice<ObserverMethod>() != spec.Method)
        {
            throw root.Required("method").Error("differs from spec.design.method");
        }

        var (continuous, sampled, certificate, controller) = Results(text, root.File);
        var design = new FixedGainDesign(spec, continuous, sampled, certificate) { Controller = controller };
        DesignSizes.Check(design, root);
        return design;
    }

    private static DesignResults Results(string text, string file)
    {
        try
        {
            return JsonSerializer.Deserialize(text, DesignJson.Default.DesignResults)!;
        }
        catch (JsonException failure)
        {
            var key = failure.Path?.TrimStart('$', '.') is { Length: > 0 } path ? path : "the design";
            var cause = failure.Message.Split("missing required properties including: ") is [_, var missing]
                ? $"lacks {missing.Split(" Path:")[0].TrimEnd('.')}"
                : "does not hold what a design has there";
            throw InputException.At(file, (failure.LineNumber ?? 0) + 1, $"{key} {cause}; design it again from its spec");
        }
    }
}
