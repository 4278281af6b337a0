using System.Globalization;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>Reads what many tables of a scenario have in common: agents, names from the spec, and times.</summary>
internal sealed class ScenarioTerms(FleetSpec spec, long steps)
{
    /// <summary>No figure of a scenario is larger, so that none can overflow a simulation.</summary>
    public const double Largest = 1e9;

    public FleetSpec Spec => spec;

    public long Steps => steps;

    public IReadOnlyList<int> AllAgents { get; } = [.. Enumerable.Range(1, spec.Graph.Agents)];

    public static string Show(double number) => number.ToString("0.######", CultureInfo.InvariantCulture);

    /// <summary>The kind of a table whose other keys depend on it. Any key that this kind does not have is refused.</summary>
    public static T KindOf<T>(Section table, string key, T? fallback, Func<T, string[]> keysOf)
        where T : struct, Enum
    {
        var kinds = Enum.GetValues<T>();
        table.Allow([key, .. kinds.SelectMany(keysOf).Distinct()]);
        var kind = table[key]?.AsChoice<T>() ?? fallback ?? table.Required(key).AsChoice<T>();
        string Homes(string stray) => string.Join(
            " or ", kinds.Where(other => keysOf(other).Contains(stray, StringComparer.OrdinalIgnoreCase))
                .Select(other => Entry.NameOf(other)));
        table.Allow([key, .. keysOf(kind)], stray => $"to the {key} {Homes(stray)}, not to {Entry.NameOf(kind)}");
        return kind;
    }

    /// <summary>A path in a scenario, which starts from the scenario's own folder.</summary>
    public static string PathOf(Entry entry)
    {
        var text = entry.AsText();
        return text.Length == 0 || text.Contains('\0', StringComparison.Ordinal)
            ? throw entry.Error("must name a file")
            : Path.Combine(Path.GetDirectoryName(entry.File) ?? "", text.Replace('\\', '/'));
    }

    /// <summary>The same, for a file that must exist.</summary>
    public static string FileOf(Entry entry) =>
        PathOf(entry) is var path && File.Exists(path)
            ? path
            : throw entry.Error($"names {Entry.Shorten(path, 200)}, but there is no such file");

    /// <summary>The index, from 0, of one of the spec's states or outputs.</summary>
    public static int IndexOf(Entry entry, IReadOnlyList<string> names)
    {
        var (text, list) = (entry.AsText(), names.ToList());
        var index = list.IndexOf(text) is >= 0 and var exact
            ? exact
            : list.FindIndex(name => NearNames.Fold(name) == NearNames.Fold(text));
        var advice = NearNames.Of(text, names) is [var near, ..] ? $"; did you mean \"{near}\"?" : "";
        return index >= 0
            ? index
            : throw entry.Error($"must be one of {string.Join(", ", names)}, not {entry.Describe()}{advice}");
    }

    /// <summary>So many numbers within a range, or one that stands for them all.</summary>
    public static double[] Numbers(Entry entry, int count, double min, double max = Largest)
    {
        foreach (var item in entry.AsList())
        {
            item.AsNumber(min, max);
        }

        return entry.AsNumbers(count);
    }

    /// <summary>In ascending order; every agent where the key is absent.</summary>
    public IReadOnlyList<int> Agents(Entry? entry)
    {
        if (entry is not { } list)
        {
            return AllAgents;
        }

        var named = new bool[AllAgents.Count];
        foreach (var item in list.AsList())
        {
            foreach (var (first, last) in RangesOf(item))
            {
                if (last > named.Length)
                {
                    throw item.Error($"names agent {last}, but the design has only {named.Length}");
                }

                named.AsSpan(first - 1, last - first + 1).Fill(true);
            }
        }

        return named.Contains(true) ? [.. AllAgents.Where(agent => named[agent - 1])] : throw list.Error("is empty");
    }

    /// <summary>The first step at or after a time in seconds.</summary>
    public long StepAt(Entry seconds) =>
        (long)Math.Min(Math.Ceiling(seconds.AsNumber(0, Largest) / spec.SampleTime - 1e-6), 1e18);

    /// <summary>The same, for a time that must lie inside the run.</summary>
    public long StepInside(Entry seconds) => StepAt(seconds) is var step && step < steps
        ? step
        : throw seconds.Error($"is {seconds.Describe()} s, but the run ends at {Show(steps * spec.SampleTime)} s");

    /// <summary>The keys <c>from</c> and <c>to</c>; never empty.</summary>
    public StepWindow Window(Section table, long defaultFirst)
    {
        var first = table["from"] is { } from ? StepInside(from) : defaultFirst;
        var end = table["to"] is { } to ? Math.Min(StepAt(to), steps) : steps;
        return end > first
            ? new StepWindow(first, end)
            : throw table.Required("to").Error(
                $"must be at least one step after {Show(first * spec.SampleTime)} s, where this begins");
    }

    /// <summary>A number, or text such as "2-50" or "1, 4-6" or "all".</summary>
    private IEnumerable<(int First, int Last)> RangesOf(Entry item)
    {
        if (!item.IsText)
        {
            var agent = item.AsInteger(1, Limits.Agents);
            return [(agent, agent)];
        }

        return NearNames.Fold(item.AsText()) == "ALL" ? [(1, AllAgents.Count)] : item.AsText().Split(',').Select(Range);

        (int, int) Range(string text)
        {
            int[] ends =
                [.. text.Split('-', '–').Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out var n) ? n : 0)];
            return ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1]
                ? (ends[0], ends[^1])
                : throw item.Error($"has {item.Describe()}, but takes agents' numbers and rising ranges such as \"2-5\"");
        }
    }
}
