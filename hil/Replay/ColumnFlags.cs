using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>Reads the flags that name columns, whichever observer they feed.</summary>
internal static class ColumnFlags
{
    /// <summary>The place among the names of each entry, and the entry without its "name=".</summary>
    public static List<(int Place, string Pattern)> Assign(
        string flag, string kind, IReadOnlyList<string> entries, IReadOnlyList<string> names) =>
        Assign(flag, kind, entries, [.. names.Select(name => new[] { name })]);

    /// <summary>The same where each place answers to several names, of which messages use the first.</summary>
    public static List<(int Place, string Pattern)> Assign(
        string flag, string kind, IReadOnlyList<string> entries, List<string[]> names)
    {
        if (entries.Count > names.Count)
        {
            var has = names.Count == 0 ? $"no {kind}s" : $"only {names.Count} ({string.Join(", ", names.Select(own => own[0]))})";
            throw new InputException(
                $"{flag} is given {(entries.Count == 1 ? "once" : $"{entries.Count} times")}, but the design has {has}");
        }

        var assigned = entries.Select((entry, position) =>
        {
            var parts = entry.Split('=', 2);
            var typed = NearNames.Fold(parts[0]);
            var place = parts.Length == 2 ? names.FindIndex(own => own.Any(name => NearNames.Fold(name) == typed)) : -1;
            return place < 0 ? (Place: position, Pattern: entry) : (Place: place, Pattern: parts[1]);
        }).ToList();
        return assigned.CountBy(entry => entry.Place).FirstOrDefault(place => place.Value > 1) is { Value: > 1 } twice
            ? throw new InputException($"{flag} is given twice for the {kind} '{names[twice.Key][0]}'")
            : assigned;
    }

    /// <summary>The column of each agent that has one.</summary>
    /// <param name="flag">For messages.</param>
    /// <param name="pattern">One of its entries.</param>
    /// <param name="agents">The size of the fleet.</param>
    /// <param name="first">The first agent that may have one.</param>
    /// <param name="mayBeShared">Whether all agents may have the same column of the same table.</param>
    /// <param name="tableOf">Tells one agent's file or sheet from another's.</param>
    public static List<(int Agent, string Column)> Columns<T>(
        string flag, string pattern, int agents, int first, bool mayBeShared, Func<int, T> tableOf)
    {
        List<(int Agent, string Column)> columns =
            [.. AgentPattern.Expand(pattern, agents, first).Select((name, i) => (i + 1, name!))
                .Where(pair => pair.Item2 is not null)];
        var isShared = columns.Count > 1 && !pattern.Contains(',') &&
            columns.DistinctBy(c => (tableOf(c.Agent), c.Column)).Count() == 1;
        return isShared && !mayBeShared
            ? throw new InputException(
                $"{flag} '{pattern}' names one column for all agents; put {{i}} for the agent's number, " +
                "list one column per agent, give one file or --sheet per agent, or, if each agent has rows of its own, " +
                "name the column that tells them apart with --id")
            : columns;
    }

    public static void CheckOffsets(string flag, IReadOnlyList<string> entries, IReadOnlyList<IReadOnlyList<double>> offsets)
    {
        if (offsets.Count > entries.Count)
        {
            throw new InputException($"each {flag}-offset belongs to an {flag}, and there are more offsets than those");
        }
    }
}
