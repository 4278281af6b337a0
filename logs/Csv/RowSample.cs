namespace EmbeddedObserver.Logs.Csv;

/// <summary>The first lines that may be rows of data, on which separators are tried.</summary>
internal sealed class RowSample(IEnumerable<string> lines, int count)
{
    /// <summary>In the order in which they are preferred when rows fit several.</summary>
    public const string Separators = "\t;|, ";

    public List<string> Lines { get; } =
        [.. lines.Where(line => !CsvCell.IsComment(line) && line.AsSpan().ContainsAnyInRange('0', '9')).Take(count)];

    /// <summary>The cells of the lines that hold a figure.</summary>
    public List<string[]> Rows(char separator) =>
        [.. Lines.Select(line => CsvCell.Split(line, separator)).Where(cells => cells.Any(CsvCell.IsFigure))];

    /// <summary>From 0 to 1: how many of the lines have this width, each weighted by its share of figures.</summary>
    public double Fit(char separator, int width) => Lines.Count == 0 ? 0 : Rows(separator)
        .Where(cells => cells.Length >= width && CsvCell.Filled(cells) <= width)
        .Sum(cells => (double)cells.Count(CsvCell.IsFigure) / width) / Lines.Count;

    /// <summary>
    /// The separator of the rows under a header. It is the header's, unless blanks are mixed or the header, being a comment,
    /// was written in another style.
    /// </summary>
    public char SeparatorUnder(char ofHeader, int width)
    {
        var isInRows = 2 * Lines.Count(line => line.Contains(ofHeader)) > Lines.Count;
        var rivals = ofHeader == CsvCell.Blanks || !isInRows ? ";|, \t" : ofHeader == '\t' ? "\t " : "";
        var (best, bestFit) = (ofHeader, 0.0);
        foreach (var rival in rivals.Where(rival => rival == ofHeader || Lines.Exists(line => line.Contains(rival))))
        {
            var fit = Fit(rival, width);
            if (fit > bestFit)
            {
                (best, bestFit) = (rival, fit);
            }
        }

        return width == 1 ? ofHeader : best;
    }
}
