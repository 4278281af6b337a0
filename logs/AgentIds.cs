using System.Globalization;
using System.Text.RegularExpressions;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs;

/// <summary>Which id of a table stands for which agent, when the user does not say.</summary>
internal static partial class AgentIds
{
    /// <summary>Numbers by their size, and text with the numbers in it by theirs: car2 comes before car10.</summary>
    public static IReadOnlyList<string> Sorted(IEnumerable<string> ids) =>
        [.. ids.OrderBy(id => NumberText.TryParse(id, '.', out var number) && !double.IsNaN(number) ? number : double.MaxValue)
            .ThenBy(id => Digits().Replace(id, digits => digits.Value.PadLeft(20, '0')), StringComparer.OrdinalIgnoreCase)
            .ThenBy(id => id, StringComparer.Ordinal)];

    /// <summary>
    /// The id of each agent, or null for one that has none. Ids that are all agents' numbers stand for those agents; others
    /// are dealt out in their order. There must be no more ids than agents.
    /// </summary>
    public static string?[] Assign(IReadOnlyCollection<string> ids, int agents)
    {
        var assigned = new string?[agents];
        var numbers = ids.Select(NumberOf).ToHashSet();
        var areNumbers = numbers.Count == ids.Count && numbers.All(number => number >= 1 && number <= agents);
        foreach (var (place, id) in Sorted(ids).Index())
        {
            assigned[areNumbers ? NumberOf(id) - 1 : place] = id;
        }

        return assigned;
    }

    /// <summary>Whether what the user typed means this id: the same in any case, or the same whole number.</summary>
    public static bool Matches(string typed, string id) =>
        typed.Equals(id, StringComparison.OrdinalIgnoreCase) || (NumberOf(typed) >= 0 && NumberOf(typed) == NumberOf(id));

    private static int NumberOf(string id) =>
        int.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
