using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files.Documents;

/// <summary>Changes values in the text of a TOML or JSON file, and leaves its comments and layout as they are.</summary>
internal static partial class DocumentText
{
    /// <param name="text">The text that the entry was read from.</param>
    /// <param name="entry">A value that is no table.</param>
    /// <param name="value">What to write in its place.</param>
    public static string Replace(string text, Entry entry, string value) => Replace(text, [(entry, value)]);

    /// <summary>The same for several values, none of which holds another.</summary>
    public static string Replace(string text, IReadOnlyList<(Entry Entry, string Value)> changes)
    {
        var lines = changes.OrderByDescending(change => change.Entry.Node.Start)
            .GroupBy(change => EndOfLine(text, change.Entry.Node.End)).ToList();
        foreach (var line in lines)
        {
            var growth = line.Sum(change => change.Value.Length - (change.Entry.Node.End - change.Entry.Node.Start));
            text = WithCommentInPlace(text, line.First().Entry.Node.End, growth);
            foreach (var (entry, value) in line)
            {
                text = string.Concat(text.AsSpan(0, entry.Node.Start), value, text.AsSpan(entry.Node.End));
            }
        }

        return text;
    }

    /// <summary>Adds a key at the end of a table, in whichever way that table is written.</summary>
    /// <param name="text">The file's text.</param>
    /// <param name="file">Its name, for messages.</param>
    /// <param name="tableOf">Finds the table from the root.</param>
    /// <param name="table">The table's name, by which it is added to the root if it is absent.</param>
    /// <param name="key">The new key.</param>
    /// <param name="value">Its value, as text.</param>
    public static string Add(string text, string file, Func<Section, Section> tableOf, string table, string key, string value)
    {
        var root = Section.Parse(text, file);
        var section = tableOf(root);
        var last = section.Keys.Select(name => section[name]).LastOrDefault(entry => entry?.Node.End > 0);
        List<(int At, string Text)> ways = [];
        if (last is { } sibling)
        {
            var line = text.Split('\n')[sibling.Line - 1];
            ways.Add((EndOfLine(text, sibling.Node.End), $"\n{KeyPrefix().Match(line).Value}{key} = {value}"));
            ways.Add((sibling.Node.End, $", {key} = {value}"));
            ways.Add((sibling.Node.End, $", \"{key}\": {value}"));
        }
        else if (root[table] is { } empty)
        {
            var start = text.Split('\n').Take(empty.Line - 1).Sum(line => line.Length + 1);
            var inside = text.IndexOf('{', start) + 1;
            ways.Add((EndOfLine(text, start), $"\n{key} = {value}"));
            ways.Add((inside, $"{key} = {value}"));
            ways.Add((inside, $"\"{key}\": {value}"));
        }
        else
        {
            ways.Add((text.Length, $"{(text.EndsWith('\n') ? "" : "\n")}\n[{table}]\n{key} = {value}\n"));
            ways.Add((text.IndexOf('{', StringComparison.Ordinal) + 1, $" \"{table}\": {{ \"{key}\": {value} }},"));
        }

        return ways.Select(way => text.Insert(way.At, way.Text)).FirstOrDefault(HasKey)
            ?? throw section.Error($"{table}.{key} cannot be added here; write it into the file first");

        bool HasKey(string changed)
        {
            try
            {
                return tableOf(Section.Parse(changed, file))[key] is not null;
            }
            catch (InputException)
            {
                return false;
            }
        }
    }

    private static int EndOfLine(string text, int from) => text.IndexOf('\n', from) is >= 0 and var end ? end : text.Length;

    /// <summary>A comment that is set off by two spaces or more is taken to be aligned with others.</summary>
    private static string WithCommentInPlace(string text, int from, int growth)
    {
        var spaces = AlignedComment().Match(text[from..EndOfLine(text, from)]).Groups[1];
        return spaces.Success
            ? text.Remove(from + spaces.Index, spaces.Length)
                .Insert(from + spaces.Index, new string(' ', Math.Max(2, spaces.Length - growth)))
            : text;
    }

    [GeneratedRegex(@"^[^""'#/]*?( {2,})(#|//)")]
    private static partial Regex AlignedComment();

    /// <summary>The indentation, and the table's name where the keys are dotted.</summary>
    [GeneratedRegex(@"^[ \t]*([\w-]+[ \t]*\.[ \t]*)*")]
    private static partial Regex KeyPrefix();
}
