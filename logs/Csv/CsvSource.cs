using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>The rows of a delimited text file.</summary>
internal sealed class CsvSource : ILogSource
{
    private const string SkipAdvice = "mend it, or leave such faults out with --skip-unreadable";
    private const string TimeForms = "a time in seconds, a clock time, a date and time, or a GPS week and seconds";

    private readonly LogText text;
    private readonly TableRequest request;
    private readonly LogOptions options;
    private readonly LogColumn[] wanted;
    private readonly CsvLayout layout;
    private bool hasTimestamps;

    public CsvSource(LogText text, TableRequest request)
    {
        this.text = text;
        this.request = request;
        options = request.Options;
        wanted = [.. request.Columns];
        layout = new CsvLayout(text, request);
    }

    public bool AssumesSeconds => !hasTimestamps && (options.TimeUnit ?? layout.TimeUnit) is null;

    public IReadOnlyList<LogNote> Notes => options.TimeUnit is null && layout.TimeUnit is not (null or "s") && !hasTimestamps
        ? [.. layout.Notes, new(text.Path, "time_unit", 1, null, $"times are taken to be in {layout.TimeUnit} (see --time-unit)")]
        : layout.Notes;

    public bool Has(int column) => layout.Columns[column] != CsvLayout.Absent;

    public IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly)
    {
        var unit = options.TimeUnit ?? layout.TimeUnit ?? "s";
        var times = layout.Time == CsvLayout.Absent
            ? null
            : new TimeColumn(layout.Time, layout.Marks[^1], unit, request.Origin) { Date = layout.Date, Week = layout.Week };
        var otherTimes = wanted.Select((column, i) => column.Kind == CellKind.Time
            ? new TimeColumn(layout.Columns[i], layout.Marks[i], unit, request.Origin) { Week = layout.Week }
            : null).ToArray();
        var values = new double[wanted.Length];
        var (count, withoutTime) = (0L, 0L);
        InputException? firstWithoutTime = null;
        using var row = new CsvRows(text, layout, tally);
        while (row.MoveNext())
        {
            var time = double.NaN;
            if (row.IsUnfinished && (row.Count < layout.Head.Names.Length || text.IsCutOff()) && !EndsInOptionalCells(row))
            {
                tally.Add(Irregularity.CutRow, row.Line);
            }
            else if (IsComment(row, times is null) || !(times?.TryRead(row, out time) ?? true))
            {
                var isComment = times is null || CsvCell.IsComment(row.Text);
                tally.Add(isComment ? Irregularity.Comment : Irregularity.NoTime, row.Line);
                withoutTime += isComment ? 0 : 1;
                firstWithoutTime ??= isComment ? null : Unreadable(row, layout.Time, TimeForms);
            }
            else if (HasRoom(row, tally))
            {
                count++;
                hasTimestamps |= times is { HasTimestamps: true };
                if (!timesOnly)
                {
                    ReadValues(row, values, otherTimes, tally);
                }

                yield return new LogRow(time, row.Line, values);
            }

            // The verdict comes at the end, but a file that is no log at all should not be read to there.
            if (count == 0 && withoutTime == 100_000)
            {
                break;
            }
        }

        if (withoutTime > (count == 0 ? 0 : options.SkipUnreadable ? long.MaxValue : count / 10 + 5))
        {
            throw firstWithoutTime!;
        }
    }

    /// <summary>
    /// An id such as "#7" may begin a row, so a mark alone makes no comment. Without times, a row of units is told by its lack of
    /// digits.
    /// </summary>
    private bool IsComment(CsvRows row, bool isTimeless) => row.Text is ['#' or '%', ' ' or '\t', ..] || (isTimeless &&
        (CsvCell.IsComment(row.Text) || (row.Line == layout.Head.LinesAbove + 1 && !row.Text.ContainsAnyInRange('0', '9') &&
            Array.Exists(wanted, column => column.Kind == CellKind.Number))));

    /// <summary>Whether the cells that a short row lacks begin with an optional one, so that it may be whole as it is.</summary>
    private bool EndsInOptionalCells(CsvRows row) =>
        !text.IsCutOff() && Array.IndexOf(layout.Columns, row.Count) is >= 0 and var next && wanted[next].IsOptional;

    /// <summary>
    /// Whether every cell has a column. Where blanks separate, a cell too few is as bad: it could be any of them.
    /// </summary>
    private bool HasRoom(CsvRows row, LogTally tally)
    {
        var width = layout.Head.Names.Length;
        if (row.Count == width || row[width] is ['#' or '%'] or ['#' or '%', ' ', ..] || EndsInOptionalCells(row))
        {
            return true;
        }

        var fits = layout.Head.Separator != CsvCell.Blanks;
        for (var i = width; i < row.Count; i++)
        {
            fits &= row[i].IsEmpty;
        }

        if (!fits && !options.SkipUnreadable)
        {
            var others = layout.Head.HasNames ? "the header has" : "most rows have";
            throw InputException.At(text.Path, row.Line, $"has {row.Count} cells, but {others} {width}; {SkipAdvice}");
        }

        if (!fits || row.Count < width)
        {
            tally.Add(fits ? Irregularity.ShortRow : Irregularity.BadRow, row.Line);
        }

        return fits;
    }

    private void ReadValues(CsvRows row, double[] values, TimeColumn?[] times, LogTally tally)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var cell = row[layout.Columns[i]];
            if (wanted[i].Kind == CellKind.Text)
            {
                values[i] = request.Texts.CodeOf(cell, row.Line);
            }
            else if (times[i] is { } column && column.TryRead(row, out var time))
            {
                values[i] = time;
            }
            else if (!NumberText.TryParse(cell, layout.Marks[i], out values[i]))
            {
                var isAmbiguous = NumberText.TryParse(cell, ',', out _);
                var expected = isAmbiguous ? "clear: its comma could mark decimals or thousands"
                    : times[i] is null ? "a number" : TimeForms;
                tally.Add(Irregularity.BadCell, options.SkipUnreadable
                    ? row.Line
                    : throw Unreadable(row, layout.Columns[i], $"{expected}; {SkipAdvice}"));
            }
            else if (double.IsNaN(values[i]) && !wanted[i].IsOptional)
            {
                tally.Add(Irregularity.EmptyCell, row.Line);
            }
        }
    }

    private InputException Unreadable(CsvRows row, int column, string expected) => InputException.At(
        text.Path, row.Line, $"{Quoted.Of(row[column].ToString())} in {layout.Describe(column)} is not {expected}");
}
