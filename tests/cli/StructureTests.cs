using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace EmbeddedObserver.Cli.Tests;

/// <summary>Holds the source tree to docs/architecture.md.</summary>
public sealed partial class StructureTests
{
    private const int MostPartsAtALevel = 8;

    private static readonly string[] Projects = ["files", "designer", "runtime", "codegen", "logs", "hil", "cli"];

    /// <summary>
    /// By project, the folders of the others that it may use beside their roots. The folders inside those stay closed.
    /// </summary>
    private static readonly Dictionary<string, string[]> EntryPoints = new()
    {
        ["files"] = [],
        ["designer"] = ["files/Documents"],
        ["runtime"] = [],
        ["codegen"] =
        [
            "designer/Specs", "designer/Graphs", "designer/Formulas", "designer/FixedGain", "designer/Kalman",
            "runtime/Observers", "runtime/FixedGain", "runtime/Kalman", "runtime/Network/Packets", "runtime/Sensors/Can",
        ],
        ["logs"] = ["runtime/Sensors/Nmea", "runtime/Sensors/Can", "runtime/Network/Packets"],
        ["hil"] =
        [
            "files/Documents",
            "designer/Specs", "designer/Graphs", "designer/Formulas", "designer/Numerics",
            "designer/FixedGain", "designer/Kalman", "codegen/Kalman",
            "runtime/Observers", "runtime/FixedGain", "runtime/Kalman", "runtime/Nodes", "runtime/Devices",
            "runtime/Sensors/Nmea",

            // The rig plays the far end of a node's ports and broker.
            "runtime/Network/Mqtt", "runtime/Network/Packets", "runtime/Network/Serial", "runtime/Platform",
        ],
        ["cli"] =
        [
            "files/Documents",
            "designer/Specs", "designer/Graphs", "designer/FixedGain", "designer/Kalman",
            "codegen/FixedGain", "codegen/Kalman",
            "runtime/Observers", "runtime/Nodes", "runtime/Nodes/Launch", "runtime/Nodes/Status", "runtime/Nodes/Recordings",
            "runtime/Network/Mqtt", "runtime/Network/Serial",
            "hil/Scenarios", "hil/Signals", "hil/Scoring", "hil/Replay",
        ],
    };

    public static TheoryData<string> EachProject { get; } = [.. Projects];

    [Theory]
    [MemberData(nameof(EachProject))]
    public void A_project_uses_only_the_entry_points_of_the_others(string project)
    {
        var assembly = project == "cli" ? "eobs" : NamespaceOf(project);
        using var image = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll")));
        var metadata = image.GetMetadataReader();
        var open = EntryPoints[project].Concat(Projects).Select(NamespaceOf).ToHashSet();

        var closed =
            from type in metadata.TypeReferences.Select(metadata.GetTypeReference)
            let space = metadata.GetString(type.Namespace)
            where space.StartsWith("EmbeddedObserver.", StringComparison.Ordinal) && !open.Contains(space)
            select $"{space}.{metadata.GetString(type.Name)}";

        Assert.NotEmpty(metadata.TypeReferences);
        AssertNone(closed.Order());
    }

    [Theory]
    [MemberData(nameof(EachProject))]
    public void Folders_side_by_side_are_few_and_use_each_other_one_way(string project)
    {
        foreach (var parent in FoldersOf(project).Prepend(project))
        {
            var parts = FoldersOf(project).Where(folder => ParentOf(folder) == parent).ToList();
            Assert.True(parts.Count <= MostPartsAtALevel, $"{parent} has {parts.Count} folders");

            // Take away parts that use no other that is left; a cycle stays.
            var uses = parts.ToDictionary(
                part => part, part => parts.Where(other => other != part && Uses(part, other)).ToList());
            while (uses.Keys.FirstOrDefault(part => !uses[part].Any(uses.ContainsKey)) is { } leaf)
            {
                uses.Remove(leaf);
            }

            AssertNone(uses.Select(part => $"{part.Key} uses {string.Join(", ", part.Value)}"));
        }
    }

    [Theory]
    [MemberData(nameof(EachProject))]
    public void A_namespace_is_that_of_its_folder(string project)
    {
        var strays =
            from folder in FoldersOf(project).Prepend(project)
            from file in Directory.GetFiles(Checkout.PathOf(folder), "*.cs")
            let declared = Namespace().Match(File.ReadAllText(file))
            where declared.Success && declared.Groups[1].Value != NamespaceOf(folder)
            select Path.GetFileName(file);

        // That one is public, under the name that it was released with.
        Assert.Equal(project == "files" ? ["InputException.cs"] : [], strays);
    }

    [Theory]
    [MemberData(nameof(EachProject))]
    public void The_tests_mirror_the_folders(string project)
    {
        string[] testsOnly = ["Fixtures", "Oracle", "Manual"];

        var strays = FoldersOf($"tests/{project}")
            .Where(folder => !folder.Split('/').Intersect(testsOnly).Any())
            .Where(folder => !Directory.Exists(Checkout.PathOf(folder["tests/".Length..])));

        AssertNone(strays);
    }

    /// <summary>Names every fault, where <c>Assert.Empty</c> would cut the list short.</summary>
    private static void AssertNone(IEnumerable<string> faults) => Assert.False(faults.Any(), string.Join('\n', faults));

    /// <summary>Every folder of code below a project, by its path from the root of the checkout.</summary>
    private static List<string> FoldersOf(string project) =>
    [
        .. Directory.GetDirectories(Checkout.PathOf(project), "*", SearchOption.AllDirectories)
            .Where(folder => Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories).Any())
            .Select(folder => Path.GetRelativePath(Checkout.Root, folder).Replace('\\', '/'))
            .Where(folder => !folder.Split('/').Intersect(["bin", "obj"]).Any()),
    ];

    private static string ParentOf(string folder) => folder[..folder.LastIndexOf('/')];

    private static string NamespaceOf(string folder) =>
        $"EmbeddedObserver.{char.ToUpperInvariant(folder[0])}{folder[1..].Replace('/', '.')}";

    private static bool Uses(string folder, string other)
    {
        var directive = new Regex($@"^using (static )?{Regex.Escape(NamespaceOf(other))}[.;]", RegexOptions.Multiline);
        return Directory.GetFiles(Checkout.PathOf(folder), "*.cs", SearchOption.AllDirectories)
            .Any(file => directive.IsMatch(File.ReadAllText(file)));
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
