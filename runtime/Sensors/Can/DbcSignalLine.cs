using System.Globalization;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>Reads <c>SG_ name [multiplexing] : start|length@order± (factor,offset) [min|max] "unit" receivers</c>.</summary>
internal static class DbcSignalLine
{
    private static readonly char[] Punctuation = [' ', '\t', '|', '@', '(', ')', ',', '[', ']'];

    /// <exception cref="FormatException">With the cause.</exception>
    public static DbcSignalDraft Parse(string line, int number)
    {
        var quoted = line.Split('"');
        var halves = quoted[0].Split(':', 2);
        var head = halves[0].Split(Punctuation, StringSplitOptions.RemoveEmptyEntries);
        var fields = halves[^1].Split(Punctuation, StringSplitOptions.RemoveEmptyEntries);
        if (halves.Length < 2 || head.Length is not (2 or 3) || fields.Length < 5 || fields[2] is not ['0' or '1', '+' or '-'])
        {
            throw new FormatException("its line is not of the form SG_ name : start|length@order+ (factor,offset)");
        }

        var signal = new CanSignal(head[1], Whole(fields[0]), Whole(fields[1]))
        {
            IsBigEndian = fields[2][0] == '0',
            Type = fields[2][1] == '-' ? CanValueType.Signed : CanValueType.Unsigned,
            Factor = Number(fields[3]),
            Offset = Number(fields[4]),
            Minimum = fields.Length > 6 ? Number(fields[5]) : 0,
            Maximum = fields.Length > 6 ? Number(fields[6]) : 0,
            Unit = quoted.Length > 2 ? quoted[1].Trim() : "",
        };
        if (signal.Length is < 1 or > 64 || signal.BytesNeeded > CanMessage.MaxLength)
        {
            throw new FormatException($"a signal has 1 to 64 bits, within the {CanMessage.MaxLength} bytes of a frame");
        }

        // More fields than these come from decimal commas, which would shift the others.
        if (signal.Factor == 0 || !double.IsFinite(signal.Factor + signal.Offset) || (quoted.Length > 1 && fields.Length > 7))
        {
            throw new FormatException("its factor and offset are not two numbers with decimal points, or the factor is 0");
        }

        // M is a switch, m3 is sent while the switch is 3, and m3M is both. Some files mark the switch with a bare m.
        var multiplexing = head.Length == 3 ? head[2] : "";
        var selector = multiplexing.TrimEnd('M') is ['m', _, ..] digits ? Selector(digits[1..]) : (ulong?)null;
        if (selector is null && multiplexing is not ("" or "M" or "m"))
        {
            throw new FormatException("its multiplexing is none of M, m3 and m3M");
        }

        return new DbcSignalDraft(signal, number)
        {
            IsSwitch = multiplexing is [.., 'M'] or "m",
            SwitchRanges = selector is { } value ? [(value, value)] : null,
        };
    }

    public static ulong Selector(string text) =>
        ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new FormatException("a value of its switch is not a whole number");

    private static int Whole(string text) => ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
        ? value
        : throw new FormatException("its start bit or length is not a whole number within a frame");

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new FormatException("its factor, offset or range is not a number");
}
