using System.Text;

namespace EmbeddedObserver.Codegen.Kalman.Spelling;

/// <summary>Breaks long lines of C and C# where a person would: at the loosest operator that is least deep in brackets.</summary>
internal static class LineBreaks
{
    private const int Columns = 120;

    /// <summary>From the loosest. A line breaks before an operator, and after a comma.</summary>
    private static readonly string[][] Marks = [[", "], [" ? "], [" : "], [" || "], [" && "], [" + ", " - ", " | "], [" * "]];

    public static string Apply(string source)
    {
        var text = new StringBuilder();
        foreach (var line in source.Split('\n'))
        {
            var indent = new string(' ', line.Length - line.TrimStart().Length);
            var comment = line.IndexOf("//", StringComparison.Ordinal);
            if (line.Length <= Columns || line.Contains('"'))
            {
                text.Append(line).Append('\n');
            }
            else if (comment < 0)
            {
                AppendCode(text, line, indent + "    ");
            }
            else
            {
                AppendComment(text, line[comment..], indent);
                if (comment > indent.Length)
                {
                    AppendCode(text, line[..comment].TrimEnd(), indent + "    ");
                }
            }
        }

        return text.ToString();
    }

    private static void AppendComment(StringBuilder text, string comment, string indent)
    {
        var mark = comment[..(comment.IndexOf(' ') + 1)];
        var line = indent + comment;
        while (line.Length > Columns && line.LastIndexOf(' ', Columns) > indent.Length + mark.Length)
        {
            var space = line.LastIndexOf(' ', Columns);
            text.Append(line, 0, space).Append('\n');
            line = indent + mark + line[(space + 1)..];
        }

        text.Append(line).Append('\n');
    }

    private static void AppendCode(StringBuilder text, string line, string indent)
    {
        while (line.Length > Columns && BestBreak(line, indent.Length + 12) is { } place)
        {
            text.Append(line, 0, place).Append('\n');
            line = indent + line[(place + 1)..];
        }

        text.Append(line).Append('\n');
    }

    /// <summary>The place of the space to break at.</summary>
    private static int? BestBreak(string line, int earliest)
    {
        int? best = null;
        var bestRank = int.MaxValue;
        var depth = 0;
        for (var at = 0; at < Columns; at++)
        {
            depth += line[at] is '(' or '[' ? 1 : line[at] is ')' or ']' ? -1 : 0;
            var looseness =
                Array.FindIndex(Marks, marks => marks.Any(mark => string.CompareOrdinal(line, at, mark, 0, mark.Length) == 0));
            var rank = depth * Marks.Length + looseness;
            if (looseness >= 0 && at >= earliest && rank <= bestRank)
            {
                best = line[at] == ',' ? at + 1 : at;
                bestRank = rank;
            }
        }

        return best;
    }
}
