using System.Text;

namespace EmbeddedObserver.Codegen.Text;

/// <summary>Tidies rendered C and C#, so that the templates need not know which of their parts are empty or long.</summary>
internal static class SourceLayout
{
    private const int Columns = 120;

    /// <summary>Removes blank lines that separate nothing, and breaks long sums before a sign.</summary>
    public static string Tidy(string source)
    {
        var text = new StringBuilder();
        var previous = "{";
        var gap = false;
        foreach (var line in source.Split('\n').Select(line => line.TrimEnd()))
        {
            if (line.Length == 0)
            {
                gap = true;
                continue;
            }

            if (gap && previous != "{" && !line.TrimStart().StartsWith('}'))
            {
                text.Append('\n');
            }

            AppendBroken(text, line);
            (previous, gap) = (line.TrimStart(), false);
        }

        return text.ToString();
    }

    /// <summary>The items of an array initializer, indented and filled into lines.</summary>
    public static string Rows(IEnumerable<string> items)
    {
        var text = new StringBuilder("   ");
        var lineStart = 0;
        foreach (var item in items)
        {
            if (text.Length - lineStart + item.Length > Columns - 10)
            {
                lineStart = text.Length;
                text.Append("\n   ");
            }

            text.Append(' ').Append(item).Append(',');
        }

        return text.ToString();
    }

    private static void AppendBroken(StringBuilder text, string line)
    {
        var indent = new string(' ', line.Length - line.TrimStart().Length + 4);
        var isCode = !line.AsSpan().ContainsAny('"', '#');
        while (isCode && line.Length > Columns && LastSign(line) is var sign && sign > indent.Length)
        {
            text.Append(line, 0, sign).Append('\n');
            line = indent + line[(sign + 1)..];
        }

        text.Append(line).Append('\n');
    }

    private static int LastSign(string line)
    {
        var comment = line.IndexOf("//", StringComparison.Ordinal);
        var code = line.AsSpan(0, comment is >= 0 and < Columns ? comment : Columns);
        return Math.Max(code.LastIndexOf(" + "), code.LastIndexOf(" - "));
    }
}
