using System.Globalization;
using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs;

/// <summary>Names one column or file for each agent: <c>X{i}</c>, <c>Gap{i-1}</c>, or a comma-separated list.</summary>
internal static partial class AgentPattern
{
    public static bool HasNumber(string pattern) => Number().IsMatch(pattern);

    public static string Fill(string pattern, int agent) => Number().Replace(pattern, match =>
    {
        var shift = match.Groups[1].Success ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return (agent + shift).ToString(CultureInfo.InvariantCulture);
    });

    /// <summary>
    /// A name per agent; null for the agents before <paramref name="first"/> and where a list's entry is empty or "-".
    /// </summary>
    public static string?[] Expand(string pattern, int agents, int first = 1)
    {
        var entries = Number().Count(pattern) == 1 ? [pattern.Trim()] : pattern.Split(',', StringSplitOptions.TrimEntries);
        var wanted = agents - first + 1;
        if (entries.Length != 1 && entries.Length != wanted && entries.Length != agents)
        {
            throw new InputException(
                $"'{pattern}' lists {entries.Length} columns, but agents {first} to {agents} need {wanted}; " +
                "write '-' for an agent that has none");
        }

        var names = new string?[agents];
        for (var agent = first; agent <= agents; agent++)
        {
            var entry = entries.Length == 1 ? entries[0] : entries[^(agents - agent + 1)];
            names[agent - 1] = entry is "" or "-" ? null : Fill(entry, agent);
        }

        return names;
    }

    [GeneratedRegex(@"\{i([+-][0-9]{1,6})?\}", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Number();
}
