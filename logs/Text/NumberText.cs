using System.Globalization;
using csFastFloat;

namespace EmbeddedObserver.Logs.Text;

/// <summary>Numbers as loggers and spreadsheets of any country write them.</summary>
internal static class NumberText
{
    /// <summary>Stands for a decimal mark that nothing has settled.</summary>
    public const char UnknownMark = '\0';

    private const int LongestNumber = 400;
    private const int LongestOrdinary = 26;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingWords = new HashSet<string>(
        ["", "-", "--", "---", "–", "—", "?", ".", "NaN", "-NaN", "-nan(ind)", "NA", "N/A", "N.A.", "<NA>", "NaT", "null", "nil",
            "None", "missing", "inf", "+inf", "-inf", "Infinity", "+Infinity", "-Infinity", "∞", "-∞"],
        StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Reads a trimmed cell. A word for "no value", a spreadsheet error and an infinity all give NaN.</summary>
    /// <param name="cell">The text.</param>
    /// <param name="mark">The decimal mark that decides "1,234" and "1.234".</param>
    /// <param name="value">Receives the number.</param>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        if (mark == ',' || !TryParsePlain(cell, out value))
        {
            value = double.NaN;
            return MissingWords.Contains(cell) || cell is ['#', _, ..] || TryParseLocal(cell, mark, out value);
        }

        return true;
    }

    /// <summary>The decimal mark that a number proves: ',' for "12,5" or "1.234.567", but neither for "1,234".</summary>
    public static char MarkOf(ReadOnlySpan<char> number)
    {
        var last = number.LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return UnknownMark;
        }

        var (mark, other) = number[last] == '.' ? ('.', ',') : (',', '.');
        var before = number[..last].TrimStart("+-−");
        var after = number[(last + 1)..];
        var mayGroup = before is [>= '1' and <= '9', ..] and { Length: <= 3 } && after.Length == 3 && IsDigits(after);
        return before.Contains(mark) ? other : mayGroup ? UnknownMark : mark;
    }

    /// <summary>A full-width letter, digit or sign as its ASCII twin.</summary>
    public static char Narrow(char letter) => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter;

    public static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value)
    {
        // The fast parser stops quietly where a number ends, so all but whole, ordinary numbers go to the strict one.
        var isNumber = text is [.., >= '0' and <= '9'] && text.Length <= LongestOrdinary &&
            FastDoubleParser.TryParseDouble(text, out var used, out value) && used == text.Length ||
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        value = isNumber && double.IsFinite(value) ? value : double.NaN;
        return isNumber;
    }

    private static bool TryParseLocal(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = double.NaN;
        if (cell.Length > LongestNumber)
        {
            return false;
        }

        Span<char> text = stackalloc char[cell.Length];
        for (var i = 0; i < cell.Length; i++)
        {
            text[i] = cell[i] is '−' or '–' ? '-' : Narrow(cell[i]);
        }

        var sign = text is ['(', _, .., ')'] or [not '-', .., '-'] ? -1 : 1;
        text = sign == 1 ? text : text[0] == '(' ? text[1..^1] : text[..^1];
        mark = MarkOf(text) is not UnknownMark and var proven ? proven : mark;
        if (mark == UnknownMark && text.Contains(','))
        {
            return false;
        }

        var isNumber = TryParsePlain(text[..Ungroup(text, mark == ',' ? ',' : '.')], out value);
        value *= sign;
        return isNumber;
    }

    /// <summary>Drops each thousands mark that has three digits after it, and makes the decimal mark a point.</summary>
    private static int Ungroup(Span<char> text, char mark)
    {
        var (length, inFraction) = (0, false);
        for (var i = 0; i < text.Length; i++)
        {
            var letter = text[i];
            if (letter == mark)
            {
                (text[length++], inFraction) = ('.', true);
            }
            else if (letter is not ('.' or ',' or '\'' or '’' or ' ' or '\u00A0' or '\u202F'))
            {
                text[length++] = letter;
            }
            else
            {
                var rest = text[(i + 1)..];
                var digits = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : rest.Length;
                if (inFraction || length == 0 || digits != 3)
                {
                    return 0;
                }
            }
        }

        return length;
    }
}
