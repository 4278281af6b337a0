using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Cli.Commands.Examples;

/// <summary>A spec or a scenario of the examples folder, as it is built into the command.</summary>
internal sealed record Example(string Name, string Text, bool IsScenario)
{
    /// <summary>The specs, then the scenarios.</summary>
    public static IReadOnlyList<Example> All { get; } =
    [
        .. Resources.Names.Where(name => name.StartsWith("examples/", StringComparison.Ordinal))
            .Select(name => new Example(
                Path.GetFileNameWithoutExtension(name), Resources.Text(name),
                name.Contains("/scenarios/", StringComparison.Ordinal)))
            .OrderBy(example => example.IsScenario).ThenBy(example => example.Name, StringComparer.Ordinal),
    ];

    public string FileName => $"{Name}.toml";

    /// <summary>The file name of the log map that goes with a spec; null for one without.</summary>
    public string? MapFileName => Resources.Names.Contains($"maps/{Name}-map.toml") ? $"{Name}-map.toml" : null;

    /// <summary>The comment on its first line.</summary>
    public string Description => Text.Split('\n', 2)[0].TrimStart('#').Trim();

    /// <summary>The text for a folder in which a scenario lies beside its spec.</summary>
    public string TextBesideSpec => Text.Replace("\"../", "\"", StringComparison.Ordinal);

    /// <summary>
    /// The spec that a scenario runs, or the plainest scenario that runs a spec; null for a spec that none runs.
    /// </summary>
    public Example? Partner => IsScenario
        ? All.Single(spec => !spec.IsScenario && Runs(spec))
        : All.Where(scenario => scenario.IsScenario && scenario.Runs(this))
            .MinBy(scenario => scenario.Name is "nominal" or "control-wave" ? 0 : 1);

    public static Example Named(string name)
    {
        var wanted = NearNames.Fold(name.EndsWith(".toml", StringComparison.Ordinal) ? name[..^5] : name);
        var advice = NearNames.Of(name, All.Select(example => example.Name)) is [var near, ..]
            ? $"did you mean {near}?"
            : "see 'eobs init --list'";
        return All.FirstOrDefault(example => NearNames.Fold(example.Name) == wanted)
            ?? throw new InputException($"there is no example '{Entry.Shorten(name)}'; {advice}");
    }

    private bool Runs(Example spec) => Text.Contains($"\"../{spec.FileName}\"", StringComparison.Ordinal);
}
