using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Text;

/// <summary>
/// Numbers the distinct texts of a file's cells, so that a row is all numbers and reading it allocates nothing.
/// </summary>
internal sealed class TextCodes(string path)
{
    private const int MostTexts = 100_000;
    private const int LongestText = 200;

    private readonly List<string> texts = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public string this[int code] => texts[code];

    /// <summary>NaN for an empty cell. A whole number loses the ".0" that a data frame gives a column with gaps.</summary>
    public double CodeOf(ReadOnlySpan<char> text, long line)
    {
        var point = text.IndexOf('.');
        if (point > 0 && NumberText.IsDigits(text[..point]) && !text[(point + 1)..].ContainsAnyExcept('0'))
        {
            text = text[..point];
        }

        if (text is "" or "NaN" or "nan")
        {
            return double.NaN;
        }

        if (codes.TryGetValue(text, out var code))
        {
            return code;
        }

        if (texts.Count == MostTexts || text.Length > LongestText)
        {
            throw InputException.At(
                path, line, $"ids and names are limited to {MostTexts} different ones of {LongestText} characters");
        }

        texts.Add(text.ToString());
        return codes.Dictionary[texts[^1]] = texts.Count - 1;
    }
}
