using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>How a delimited file is written, as its first lines show.</summary>
/// <param name="Separator">Between cells.</param>
/// <param name="HeaderLine">Counted from 1.</param>
/// <param name="Names">The header's cells, without empty ones at its end.</param>
/// <param name="Columns">Where the wanted columns stand.</param>
/// <param name="Marks">The decimal mark of each wanted column.</param>
/// <param name="TimeUnit">The unit of the first wanted column, where the file shows it.</param>
internal sealed record CsvLayout(
    char Separator, int HeaderLine, IReadOnlyList<string> Names, int[] Columns, char[] Marks, string? TimeUnit)
{
    private const string Separators = ",;\t| ";
    private const int MostTitleRows = 500;
    private const int SampleRows = 500;

    /// <summary>Whether quotation marks stand only inside cells and comments, as in 17" wheels, and so enclose nothing.</summary>
    public bool QuotesAreText { get; private init; }

    /// <param name="text">The file.</param>
    /// <param name="wanted">The time column, then the others.</param>
    public static CsvLayout Detect(LogText text, IReadOnlyList<string> wanted)
    {
        var lines = text.HeadLines.ToList();
        var (separator, index, header) = FindHeader(lines, wanted) ?? throw new InputException(
            $"{text.Path}: {(lines.Exists(line => line.Contains('\0')) ? "is not a text file" : "has no row of column names")}");
        var columns = wanted.Select(name => header.IndexOf(name, $"{text.Path}:{index + 1}")).ToArray();
        var rows = lines.Skip(index + 1).Take(SampleRows).Select(line => CsvCell.Split(line, separator)).ToList();
        var cells =
            Array.ConvertAll(columns, column => rows.Where(row => column < row.Length).Select(row => row[column]).ToList());
        var marks = DecimalMarks(cells, separator);
        var quoted = lines.Skip(index + 1).Where(line => line.Contains('"')).ToList();
        return new CsvLayout(
            separator, index + 1, header.Names, columns, marks, UnitOfTime(header.Names[columns[0]], cells[0], marks[0]))
        {
            QuotesAreText = quoted.Count > 0 &&
                !quoted.SelectMany(line => line.Split(separator)).Any(cell => cell.Trim() is ['"', ..]),
        };
    }

    /// <summary>The line and separator that give the most wanted names; among equals, the most words, then the first.</summary>
    private static (char Separator, int Index, ColumnNames Header)? FindHeader(List<string> lines, IReadOnlyList<string> wanted)
    {
        (char, int, ColumnNames)? best = null;
        var bestScore = (Found: 0, Words: 0);
        for (var index = 0; index < Math.Min(lines.Count, MostTitleRows); index++)
        {
            foreach (var separator in Separators.Where(candidate => candidate == ',' || lines[index].Contains(candidate)))
            {
                var cells = CsvCell.Split(lines[index].TrimStart('#'), separator);
                var words = cells.Count(cell => cell.Any(char.IsLetter) && !NumberText.TryParse(cell, '.', out _));
                if (words == 0 || lines[index].Contains('\0'))
                {
                    continue;
                }

                var header = new ColumnNames(cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)]);
                var score = (Found: wanted.Count(header.Has), Words: separator == ' ' ? 1 : words);
                if (score.Found == wanted.Count && HasRowsBelow(lines, index, separator, header.Names.Count))
                {
                    return (separator, index, header);
                }

                if (score.CompareTo(bestScore) > 0)
                {
                    (best, bestScore) = ((separator, index, header), score);
                }
            }
        }

        return best;
    }

    // A title can hold the wanted names too, as in "Time and speed of car 1".
    private static bool HasRowsBelow(List<string> lines, int index, char separator, int width) =>
        lines.Skip(index + 1).Take(10).Select(line => CsvCell.Split(line, separator))
            .Any(cells => cells.Length >= width && cells.Any(cell => cell is [>= '0' and <= '9', ..]));

    /// <summary>
    /// A column's own cells decide its mark; failing that the other columns; failing that a semicolon separator.
    /// </summary>
    private static char[] DecimalMarks(List<string>[] cells, char separator)
    {
        var own = Array.ConvertAll(cells, column => Commonest(column.Where(IsNumber).Select(cell => NumberText.MarkOf(cell))));
        var shared = Commonest(own);
        if (shared == NumberText.UnknownMark && separator == ';' && !cells.Any(column => column.Exists(HasPoint)))
        {
            shared = ',';
        }

        return Array.ConvertAll(own, mark => mark == NumberText.UnknownMark ? shared : mark);

        static bool IsNumber(string cell) => NumberText.TryParse(cell, '.', out var value) && double.IsFinite(value);
        static bool HasPoint(string cell) => cell.Contains('.') && IsNumber(cell);
        static char Commonest(IEnumerable<char> marks) =>
            marks.Where(mark => mark != NumberText.UnknownMark).CountBy(mark => mark).OrderBy(pair => -pair.Value)
                .FirstOrDefault().Key;
    }

    private static string? UnitOfTime(string name, List<string> cells, char mark)
    {
        var times = cells.Select(cell => NumberText.TryParse(cell, mark, out var time) ? time : double.NaN)
            .Where(double.IsFinite);
        var middle = times.Order().ToList() is { Count: > 0 } sorted ? sorted[sorted.Count / 2] : 0;
        var unitsRow = cells is [var first, ..] && !first.Any(char.IsDigit) ? first : "";
        return TimeUnits.InLabel(unitsRow) ?? TimeUnits.InLabel(name) ?? TimeUnits.OfUnixTime(middle);
    }
}
