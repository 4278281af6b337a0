using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Storage;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer;

/// <summary>The design file: JSON that holds its own spec, and the same bytes for the same design.</summary>
internal static class DesignFile
{
    private const int FormatVersion = 1;

    public static string ToJson(FixedGainDesign design)
    {
        var results = new DesignResults(design.Continuous, design.Sampled, design.Certificate, design.Controller);
        var parts = JsonSerializer.SerializeToElement(results, DesignJson.Default.DesignResults);
        return Text(FormatVersion, design.Spec.Name, Entry.NameOf(design.Spec.Method), parts, SpecWriter.Write(design.Spec));
    }

    /// <summary>The layout that the files of every method share.</summary>
    public static string Text(int version, string name, string method, JsonElement results, JsonTable spec)
    {
        var file = new JsonTable { ["format"] = $"eobs-design/{version}", ["name"] = name, ["method"] = method };
        foreach (var part in results.EnumerateObject())
        {
            file[part.Name] = part.Value;
        }

        file["spec"] = spec;
        return JsonLayout.Indent(file.ToUtf8());
    }

    /// <summary>As <see cref="ObserverDesign.Load"/>, where only fixed gains will do.</summary>
    public static FixedGainDesign Load(string path, Action<string>? progress = null) =>
        ObserverDesign.Load(path, progress).AsFixedGain();

    /// <summary>The same from text.</summary>
    public static FixedGainDesign Parse(string text, string file, Action<string>? progress = null) =>
        ObserverDesign.Parse(text, file, progress).AsFixedGain();

    /// <summary>Tells this design's messages from those of any other.</summary>
    public static uint Fingerprint(FixedGainDesign design) => DesignFingerprint.Of(design);

    public static bool IsDesign(Section root) => root["sampled"] is not null
        || (root["format"]?.Node.Value is string format && format.StartsWith("eobs-design/", StringComparison.Ordinal));

    public static FixedGainDesign Read(Section root, string text)
    {
        root.Required("format");
        root.FormatVersion("design", FormatVersion);
        root.Allow("format", "name", "method", "continuous", "sampled", "certificate", "controller", "spec");
        var spec = SpecReader.Read(root.Required("spec").AsSection());
        CheckName(root, spec);
        if (root.Required("method").AsChoice<ObserverMethod>() != spec.Method)
        {
            throw root.Required("method").Error("differs from spec.design.method");
        }

        var (continuous, sampled, certificate, controller) = Results(text, root.File, DesignJson.Default.DesignResults);
        var design = new FixedGainDesign(spec, continuous, sampled, certificate) { Controller = controller };
        DesignSizes.Check(design, root);
        return design;
    }

    public static void CheckName(Section root, FleetSpec spec)
    {
        if (root.Required("name").AsText() != spec.Name)
        {
            throw root.Required("name").Error("differs from spec.name; change both, or design again");
        }
    }

    /// <summary>The parts of the file that the designer computed.</summary>
    public static T Results<T>(string text, string file, JsonTypeInfo<T> form)
    {
        try
        {
            return JsonSerializer.Deserialize(text, form)!;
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
