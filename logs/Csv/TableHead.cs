using System.Text.RegularExpressions;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>Where a table begins, and what its columns are called.</summary>
/// <param name="Separator">Between the cells of the rows.</param>
/// <param name="LinesAbove">The lines before the rows, the header included.</param>
/// <param name="Names">One for each column; all empty in a table without a header.</param>
internal sealed partial record TableHead(char Separator, int LinesAbove, string[] Names)
{
    private const int MostTitleRows = 500;
    private const int SampleRows = 500;
    private const int RowsToConfirm = 10;

    public bool HasNames => Array.Exists(Names, name => name.Length > 0);

    /// <summary>
    /// The line, and the way to cut it, that gives the most wanted names; among equals, one that fits the rows below, then the
    /// one with most words, then the first. Null if no line has a word.
    /// </summary>
    public static TableHead? ByNames(List<string> lines, IReadOnlyList<string> wanted)
    {
        TableHead? best = null;
        var bestScore = (Found: 0, Fit: 0.0, Words: 0);
        for (var index = 0; index < Math.Min(lines.Count, MostTitleRows); index++)
        {
            var isConfirmed = false;
            foreach (var (separator, names) in WaysToCut(lines[index]))
            {
                var head = new TableHead(separator, index + 1, names);
                var found = wanted.Count(new ColumnNames(names).Has);
                var fit = found == 0 ? 0 : head.FitOfRows(lines);
                var score = (found, fit, separator == CsvCell.Blanks ? 1 : names.Count(IsWord));
                var confirms =
                    found == wanted.Count && (fit > 0 || (!CsvCell.IsComment(lines[index]) && head.HasRowsBelow(lines)));
                if (confirms != isConfirmed ? confirms : score.CompareTo(bestScore) > 0)
                {
                    (best, bestScore, isConfirmed) = (head, score, confirms);
                }
            }

            if (isConfirmed)
            {
                break;
            }
        }

        return best?.WithSeparatorOfRows(lines, SampleRows);
    }

    /// <summary>
    /// The table that the rows alone show, with the names above it if there are any. Null if no line has a figure.
    /// </summary>
    public static TableHead? ByRows(List<string> lines)
    {
        var sample = new RowSample(lines, SampleRows);
        var (separator, width, bestFit) = (',', 1, 0.0);
        foreach (var candidate in RowSample.Separators)
        {
            var commonest =
                sample.Rows(candidate).CountBy(cells => cells.Length).OrderBy(pair => -pair.Value).FirstOrDefault().Key;
            var fit = commonest < 2 ? 0 : sample.Fit(candidate, commonest);
            if (fit > bestFit)
            {
                (separator, width, bestFit) = (candidate, commonest, fit);
            }
        }

        // A title can have the rows' width and a figure in it, but it has fewer figures than they have.
        var figures = sample.Rows(separator).Select(cells => cells.Count(CsvCell.IsFigure)).Order().ToList();
        var first = figures.Count == 0 ? -1 : lines.FindIndex(line => !CsvCell.IsComment(line) &&
            CsvCell.Split(line, separator) is var cells && cells.Count(CsvCell.IsFigure) is > 0 and var count &&
            (count >= figures[figures.Count / 2] || !cells.Any(IsWord)));
        if (first < 0)
        {
            return null;
        }

        // The names may have a row of units below them.
        for (var index = Math.Max(0, first - 1); index >= Math.Max(0, first - 3) && index < first; index--)
        {
            var names = WaysToCut(lines[index]).Select(way => way.Names)
                .FirstOrDefault(names => names.Length == width && !names.Any(CsvCell.IsFigure));
            if (names is not null)
            {
                return new TableHead(separator, index + 1, names);
            }
        }

        return new TableHead(separator, first, [.. Enumerable.Repeat("", width)]);
    }

    private static bool IsWord(string cell) =>
        cell.Any(char.IsLetter) && !NumberText.TryParse(cell, '.', out _) && !CsvCell.IsFigure(cell);

    /// <summary>Each reading of a line as names. Where blanks separate, a name may hold single spaces, and a unit.</summary>
    private static IEnumerable<(char Separator, string[] Names)> WaysToCut(string line)
    {
        if (line.Contains('\0') || !line.Any(char.IsLetter))
        {
            return [];
        }

        var ways = ",;\t|".Where(separator => separator == ',' || line.Contains(separator))
            .Select(separator => (Separator: separator, Names: CsvCell.Split(line.TrimStart('#'), separator))).ToList();
        var bare = CsvCell.WithoutCommentMark(line).Trim();
        if (line.AsSpan().ContainsAny(' ', '\t'))
        {
            ways.Add((CsvCell.Blanks, CsvCell.Split(bare, CsvCell.Blanks)));
            foreach (var name in (Regex[])[NameBetweenWideGaps(), WordWithUnit(), WordsUpToUnit()])
            {
                ways.Add((CsvCell.Blanks, [.. name.Matches(bare).Select(match => match.Value)]));
            }
        }

        // Blanks beside commas only pad the cells.
        ways.RemoveAll(way =>
            way.Separator == CsvCell.Blanks && way.Names.Any(name => name is [',' or ';' or '|', ..] or [.., ',' or ';' or '|']));
        return ways.Where(way => way.Names.Any(IsWord)).Select(way => (way.Separator, way.Names[..CsvCell.Filled(way.Names)]));
    }

    private TableHead WithSeparatorOfRows(List<string> lines, int rows) =>
        this with { Separator = new RowSample(lines.Skip(LinesAbove), rows).SeparatorUnder(Separator, Names.Length) };

    // A title can hold the wanted names too, as in "Time and speed of car 1".
    private double FitOfRows(List<string> lines)
    {
        var sample = new RowSample(lines.Skip(LinesAbove).Take(2 * RowsToConfirm), RowsToConfirm);
        return sample.Fit(sample.SeparatorUnder(Separator, Names.Length), Names.Length);
    }

    private bool HasRowsBelow(List<string> lines) => Separator != CsvCell.Blanks &&
        new RowSample(lines.Skip(LinesAbove).Take(RowsToConfirm), RowsToConfirm).Rows(Separator)
            .Exists(cells => cells.Length >= Names.Length);

    [GeneratedRegex(@"\S+( \S+)*")]
    private static partial Regex NameBetweenWideGaps();

    [GeneratedRegex(@"[^\s\[(]+( ?(\[[^\]]{0,40}\]|\([^)]{0,40}\))| #(?!\S))?")]
    private static partial Regex WordWithUnit();

    [GeneratedRegex(@"[^\s\])#][^\])#]*[\])#]?")]
    private static partial Regex WordsUpToUnit();
}
