using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Time;
using nietras.SeparatedValues;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>The rows of a delimited text file.</summary>
internal sealed class CsvSource : ILogSource
{
    private const string SkipAdvice = "mend it, or leave such faults out with --skip-unreadable";

    private readonly LogText text;
    private readonly LogRequest request;
    private readonly LogOrigin origin;
    private readonly CsvLayout layout;
    private readonly double unitsPerSecond;
    private readonly List<int> filled = [];
    private bool hasTimestamps;
    private long cutLine;

    public CsvSource(LogText text, IReadOnlyList<string> columns, LogRequest request, LogOrigin origin)
    {
        (this.text, this.request, this.origin) = (text, request, origin);
        layout = CsvLayout.Detect(text, [request.TimeColumn, .. columns]);
        unitsPerSecond = TimeUnits.PerSecond(request.TimeUnit ?? layout.TimeUnit ?? "s");
    }

    public bool AssumesSeconds => !hasTimestamps && (request.TimeUnit ?? layout.TimeUnit) is null;

    public IReadOnlyList<LogNote> Notes => request.TimeUnit is null && layout.TimeUnit is not (null or "s") && !hasTimestamps
        ? [new LogNote(text.Path, "time_unit", 1, null, $"times are taken to be in {layout.TimeUnit} (see --time-unit)")]
        : [];

    public IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly)
    {
        using var lines = text.Read();
        for (var line = 1; line <= layout.HeaderLine; line++)
        {
            if (!string.IsNullOrWhiteSpace(lines.ReadLine()) && line < layout.HeaderLine)
            {
                tally.Add(Irregularity.TitleRow, line);
            }
        }

        var (timestamps, values) = (new Timestamps(origin), new double[layout.Columns.Length - 1]);
        var (rows, firstUnreadable) = (0L, (InputException?)null);
        LogRow? shortRow = null;
        using var reader = CsvCell.Options(layout.Separator, layout.QuotesAreText).From(lines);
        for (long next = layout.HeaderLine + 1; MoveNext(reader, next);)
        {
            var line = next;
            next = layout.HeaderLine + (long)reader.Current.LineNumberToExcl;
            if (IsBlank(reader))
            {
                continue;
            }

            // Only the next row shows that a short one was not cut off when the logger stopped.
            if (shortRow is { } whole)
            {
                tally.Add(Irregularity.ShortRow, whole.Line);
                shortRow = null;
                yield return whole;
            }

            var cells = FindCells(reader, line, next - line > 1);
            if (!TryReadTime(Cell(reader, layout.Columns[0], cells), timestamps, out var time))
            {
                tally.Add(Irregularity.NoTime, line);
                firstUnreadable ??= Unreadable(reader, line, 0, cells, "a time in seconds, a clock time or a date and time");
            }
            else if (HasRoom(reader, line, cells, tally))
            {
                rows++;
                var row = new LogRow(
                    time, line, timesOnly || line == cutLine ? values : ReadValues(reader, line, cells, values, tally));
                if (cells < layout.Names.Count)
                {
                    shortRow = row;
                    continue;
                }

                yield return row;
            }
        }

        if (shortRow is { } cut)
        {
            tally.Add(Irregularity.CutRow, cutLine = cut.Line);
        }

        if (tally[Irregularity.NoTime].Count > (rows == 0 ? 0 : request.SkipUnreadable ? long.MaxValue : rows / 10 + 5))
        {
            throw firstUnreadable!;
        }
    }

    private bool MoveNext(SepReader reader, long line)
    {
        try
        {
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw InputException.At(text.Path, line, "a row is millions of characters long; is a quotation mark left open?");
        }
    }

    private static bool IsBlank(SepReader reader) => reader.Current.Span.TrimStart(" \t,;|\"\0\u001A") is [];

    /// <summary>Counts the row's cells, and refuses a stray quotation mark that has swallowed the rows after it.</summary>
    private int FindCells(SepReader reader, long line, bool spansLines)
    {
        var row = reader.Current;
        for (var i = 0; spansLines && i < row.ColCount; i++)
        {
            if (row[i].Span.Trim() is var cell and not ['"', .., '"'] && cell.ContainsAny('\n', '\r'))
            {
                throw InputException.At(text.Path, line, $"a quotation mark in cell {i + 1} is not closed on its line");
            }
        }

        if (layout.Separator != ' ')
        {
            return row.ColCount;
        }

        filled.Clear();
        for (var i = 0; i < row.ColCount; i++)
        {
            if (!row[i].Span.IsEmpty)
            {
                filled.Add(i);
            }
        }

        return filled.Count;
    }

    private ReadOnlySpan<char> Cell(SepReader reader, int column, int cells) =>
        column >= cells ? [] : CsvCell.Trim(reader.Current[layout.Separator == ' ' ? filled[column] : column].Span);

    private bool TryReadTime(ReadOnlySpan<char> cell, Timestamps timestamps, out double seconds)
    {
        if (cell.Contains(':'))
        {
            var isTime = timestamps.TryParse(cell, out seconds);
            hasTimestamps |= isTime;
            return isTime;
        }

        NumberText.TryParse(cell, layout.Marks[0], out var time);
        seconds = time / unitsPerSecond;
        return double.IsFinite(seconds);
    }

    /// <summary>
    /// Whether every cell has a column. Where spaces separate, a cell too few is as bad: it could be any of them.
    /// </summary>
    private bool HasRoom(SepReader reader, long line, int cells, LogTally tally)
    {
        var fits = layout.Separator != ' ' || cells == layout.Names.Count;
        for (var i = layout.Names.Count; i < cells; i++)
        {
            fits &= Cell(reader, i, cells).IsEmpty;
        }

        if (!fits && !request.SkipUnreadable)
        {
            throw InputException.At(text.Path, line, $"has {cells} cells, but the header has {layout.Names.Count}; {SkipAdvice}");
        }

        if (!fits)
        {
            tally.Add(Irregularity.BadRow, line);
        }

        return fits;
    }

    private double[] ReadValues(SepReader reader, long line, int cells, double[] values, LogTally tally)
    {
        for (var i = 1; i < layout.Columns.Length; i++)
        {
            if (!NumberText.TryParse(Cell(reader, layout.Columns[i], cells), layout.Marks[i], out values[i - 1]))
            {
                var isAmbiguous = NumberText.TryParse(Cell(reader, layout.Columns[i], cells), ',', out _);
                var expected = isAmbiguous ? "clear: its comma could mark decimals or thousands" : "a number";
                tally.Add(Irregularity.BadCell, request.SkipUnreadable
                    ? line
                    : throw Unreadable(reader, line, i, cells, $"{expected}; {SkipAdvice}"));
            }
            else if (double.IsNaN(values[i - 1]))
            {
                tally.Add(Irregularity.EmptyCell, line);
            }
        }

        return values;
    }

    private InputException Unreadable(SepReader reader, long line, int wanted, int cells, string expected) => InputException.At(
        text.Path, line, $"{CsvCell.Quote(Cell(reader, layout.Columns[wanted], cells).ToString())} in column " +
        $"{CsvCell.Quote(layout.Names[layout.Columns[wanted]])} is not {expected}");
}
