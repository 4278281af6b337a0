using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>Settles a header that is longer or shorter than all its rows, which would put names over the wrong columns.</summary>
internal static partial class HeaderWidth
{
    /// <summary>
    /// Drops a first cell that only labels the row, as "#Name" does. Refuses other names that no row has cells for, unless
    /// they are the last and are ones that rows leave out.
    /// </summary>
    public static TableHead WithoutSurplus(TableHead head, LogText text, IReadOnlyList<LogColumn> wanted)
    {
        var names = head.Names;
        var rows = new RowSample(text.HeadLines.Skip(head.LinesAbove), int.MaxValue).Rows(head.Separator);
        if (rows.Count == 0)
        {
            return head;
        }

        if (rows.Max(CsvCell.Filled) == names.Length - 1 && IsLabelled(head, text.HeadLines, rows))
        {
            return head with { Names = names[1..] };
        }

        var cells = rows.Max(row => row.Length);
        if (cells >= names.Length)
        {
            return head;
        }

        var surplus = new ColumnNames(names[cells..]);
        if (surplus.Names.All(Remark().IsMatch) || wanted.Any(column => column.IsOptional && surplus.Has(column.Name)) ||
            HasFullRow(head, text))
        {
            return head;
        }

        throw InputException.At(
            text.Path, head.LinesAbove, $"the header has {names.Length} names, but no row has more than {cells} cells, so " +
            "it is not clear which column is which; mend the header, or give the time and the other columns by number");
    }

    /// <summary>
    /// How a time that has one name is spread over two cells, as in "2020/01/15 12:00:00.0" or "2088 302400.0" under "GPST".
    /// </summary>
    public static TimeCells CellsOfTime(TableHead head, List<string[]> rows, int time)
    {
        if (rows.Count == 0 || !rows.SkipLast(rows.Count > 1 ? 1 : 0).All(row => CsvCell.Filled(row) == head.Names.Length + 1) ||
            rows[0].Length < time + 2)
        {
            return TimeCells.One;
        }

        var (first, second) = (rows[0][time], rows[0][time + 1]);
        if (Date().IsMatch(first) && second.Contains(':'))
        {
            return TimeCells.DateAndClock;
        }

        var isWeek = first.Length is 3 or 4 && NumberText.IsDigits(first);
        return isWeek && head.Names[time].Contains("GPS", StringComparison.OrdinalIgnoreCase)
            ? TimeCells.WeekAndSeconds
            : TimeCells.One;
    }

    private static bool IsLabelled(TableHead head, List<string> lines, List<string[]> rows)
    {
        var first = head.Names[0];
        var isShort = rows.TrueForAll(row => row.Length < head.Names.Length);
        var below = CsvCell.Split(CsvCell.WithoutCommentMark(lines[head.LinesAbove]), head.Separator);
        var hasUnitLabel = below is [var label, ..] && UnitLabel().IsMatch(label);
        var isComment = CsvCell.IsComment(lines[head.LinesAbove - 1]);
        return hasUnitLabel || (isShort && (first is "" or "%" or [.., ':'] || (isComment && NameLabel().IsMatch(first))));
    }

    private static bool HasFullRow(TableHead head, LogText text)
    {
        using var lines = text.Lines();
        while (lines.MoveNext())
        {
            var mayBeFull = head.Separator != CsvCell.Blanks && lines.Current.Count(head.Separator) >= head.Names.Length - 1;
            if (mayBeFull && lines.Number > head.LinesAbove &&
                new RowSample([lines.Current.ToString()], 1).Rows(head.Separator) is [var row] && row.Length >= head.Names.Length)
            {
                return true;
            }
        }

        return false;
    }

    [GeneratedRegex(@"^%?\s*(name|field|column|channel|signal|label|header|variable|format)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex NameLabel();

    [GeneratedRegex("^units?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitLabel();

    [GeneratedRegex("^(note|comment|remark|event|mark|marker|annotation|description|message|error)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex Remark();

    [GeneratedRegex(@"^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}$")]
    private static partial Regex Date();
}

/// <summary>The cells of a row that hold its time.</summary>
internal enum TimeCells
{
    One,
    DateAndClock,
    WeekAndSeconds,
}
