using nietras.SeparatedValues;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>Cuts rows into cells, leaving quotes and uneven rows for the caller to judge.</summary>
internal static class CsvCell
{
    private const int LongestQuoted = 40;

    public static SepReaderOptions Options(char separator, bool quotesAreText = false) =>
        new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = quotesAreText };

    /// <summary>Without its quotes, the spaces around it, and the marks that DOS and joined files leave at the ends.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim().Trim("\uFEFF\u001A");
        return cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;
    }

    /// <summary>The trimmed cells of one line. Spaces separate in runs, so they leave no empty cells.</summary>
    public static string[] Split(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        var cells = new List<string>();
        for (var (i, count) = (0, reader.MoveNext() ? reader.Current.ColCount : 0); i < count; i++)
        {
            var cell = reader.Current[i].Span;
            if (separator != ' ' || !cell.IsEmpty)
            {
                cells.Add(Trim(cell).ToString().Replace("\"\"", "\"", StringComparison.Ordinal));
            }
        }

        return [.. cells];
    }

    /// <summary>A cell's text for a message: short, and with nothing that a terminal would obey.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuoted).Select(letter => char.IsControl(letter) ? '?' : letter))}" +
        (text.Length > LongestQuoted ? "…'" : "'");
}
