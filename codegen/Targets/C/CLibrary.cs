using System.Text.Json;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Codegen.Targets.C;

/// <summary>What the templates that both observers share must know of one of them.</summary>
internal sealed record LibraryFacts
{
    /// <summary>The templates' folder with the observer's own parts of the shared files.</summary>
    public required string ObserverFolder { get; init; }

    public required int FirstAgent { get; init; }

    public required long LastAgent { get; init; }

    /// <summary>The agent of the examples and of the self-test.</summary>
    public required int ExampleAgent { get; init; }

    public required bool HasController { get; init; }

    public required IReadOnlyList<NamedKind> PacketKinds { get; init; }

    public required int MaxPacketBytes { get; init; }

    public int MaxFrameBytes => Frame.MaxLength(MaxPacketBytes);

    /// <summary>The observer's functions that make up a step, as alternatives of a regular expression.</summary>
    public required string StepFunctions { get; init; }
}

/// <summary>A kind of packet, by its name in C.</summary>
internal sealed record NamedKind(string Name, int Number)
{
    public static NamedKind[] ListOf(params PacketKind[] kinds) =>
        [.. kinds.Select(kind => new NamedKind(JsonNamingPolicy.SnakeCaseUpper.ConvertName(kind.ToString()), (int)kind))];
}

/// <summary>One design's library in C, of either observer. Every target in C is built around it.</summary>
internal abstract class CLibrary(FleetSpec spec, int? onlyAgent, Provenance provenance)
{
    /// <summary>The code compiles without any of these, as C and as C++.</summary>
    public const string Warnings = "-Wall -Wextra -Wpedantic -Wconversion -Wdouble-promotion -Wshadow";

    private static readonly string[] Modules = ["observer", "wire", "node", "device"];

    public FleetSpec Spec => spec;

    /// <summary>The one agent that the code serves; null if it serves any.</summary>
    public int? OnlyAgent => onlyAgent;

    public Provenance Provenance => provenance;

    public abstract LibraryFacts Facts { get; }

    /// <summary>The words for what a self-test that passes has compared.</summary>
    public abstract string SelfTestExtent { get; }

    /// <summary>A renderer that knows the design, the library, and a target's own variables.</summary>
    public TemplateRenderer Renderer(params object[] variables) =>
        CreateRenderer([Facts, new { Modules, Warnings }, .. variables]);

    /// <summary>The observer, and the wire format and the node around it.</summary>
    public IEnumerable<(string Path, string Text)> NodeFiles(params object[] variables)
    {
        var renderer = Renderer(variables);
        return ObserverFiles(renderer)
            .Concat(Module(renderer, "c", "wire"))
            .Concat(Module(renderer, $"{Facts.ObserverFolder}/c", "node"));
    }

    /// <summary>All four layers, and their self-test in the folder <c>test</c>.</summary>
    public IEnumerable<(string Path, string Text)> Files() =>
        NodeFiles().Concat(Module(Renderer(), "c", "device")).Concat(SelfTestFiles());

    protected abstract TemplateRenderer CreateRenderer(object[] variables);

    protected abstract IEnumerable<(string Path, string Text)> ObserverFiles(TemplateRenderer renderer);

    protected abstract IEnumerable<(string Path, string Text)> SelfTestFiles();

    /// <summary>A header and its source, from the templates of their names in a folder.</summary>
    protected IEnumerable<(string Path, string Text)> Module(TemplateRenderer renderer, string folder, string module) =>
        from name in new[] { $"{module}.h", $"{module}.c" }
        select ($"{provenance.Prefix}_{name}", renderer.RenderSource($"{folder}/{name}"));
}
