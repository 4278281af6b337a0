using EmbeddedObserver.Logs.Text;
using nietras.SeparatedValues;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>Cuts rows into cells, leaving quotes and uneven rows for the caller to judge.</summary>
internal static class CsvCell
{
    /// <summary>Stands for runs of spaces and tabs, in any mixture.</summary>
    public const char Blanks = ' ';

    public static SepReaderOptions Options(char separator, bool quotesAreText = false) =>
        new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = quotesAreText };

    /// <summary>Without its quotes, the spaces around it, and the marks that DOS and joined files leave at the ends.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        if (cell is [> '"' and <= '~', .., > '"' and <= '~'])
        {
            return cell;
        }

        cell = cell.Trim().Trim("\uFEFF\u001A").Trim();
        return cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;
    }

    /// <summary>The trimmed cells of one line. Blanks separate in runs, so they leave no empty cells.</summary>
    public static string[] Split(string line, char separator)
    {
        line = separator == Blanks ? line.Replace('\t', Blanks) : line;
        var cells = new List<string>();
        foreach (var cell in line.Contains('"') ? SplitQuoted(line, separator) : line.Split(separator))
        {
            if (separator != Blanks || cell.Length > 0)
            {
                var text = Trim(cell);
                cells.Add((text.Length == cell.Length ? cell : text.ToString()).Replace("\"\"", "\"", StringComparison.Ordinal));
            }
        }

        return [.. cells];
    }

    /// <summary>The count of cells without the empty ones at the end.</summary>
    public static int Filled(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    /// <summary>Whether a cell is a number, a clock time or a date.</summary>
    public static bool IsFigure(string cell) =>
        cell.AsSpan().ContainsAnyInRange('0', '9') && cell[0] != '#' && (NumberText.TryParse(cell, '.', out _) ||
            (char.IsAsciiDigit(cell[0]) && cell.AsSpan().ContainsAny(":/-") && cell.Count(letter => letter is ',' or ';') <= 1));

    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart(" \t\uFEFF") is ['#' or '%', ..] or ['/', '/', ..];

    public static string WithoutCommentMark(string line) => IsComment(line) ? line.TrimStart().TrimStart('#', '%', '/') : line;

    private static string[] SplitQuoted(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        var cells = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = reader.Current[i].Span.ToString();
        }

        return cells;
    }
}
