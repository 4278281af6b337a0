using System.Globalization;
using System.Text.RegularExpressions;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Logs.Can;

/// <summary>
/// The lines of a Vector ASC trace: <c>1.5 1 123 Rx d 2 11 AA</c>, and <c>1.5 CANFD 1 Rx 123 [name] 1 0 9 12 11 AA …</c>.
/// </summary>
/// <param name="fdIsHex">
/// Whether CANFD lines are hexadecimal whatever the header says, as some versions of CANoe write them.
/// </param>
internal sealed partial class AscParser(bool fdIsHex) : FrameParser
{
    private const int ClassicLength = 8;

    /// <summary>The first letters of each month, in English and in German.</summary>
    private static readonly string[] Months =
        ["jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez"];

    private bool isHex = true;
    private bool isRelative;
    private bool hasEvents;
    private DateTime? start;

    public override DateTime? Start => start;

    public override bool MayBeRelative => isRelative;

    public static bool IsHeader(string line) => Base().IsMatch(line);

    public static bool IsHexFd(string line) => HexFd().IsMatch(line);

    public override LineKind Parse(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        var first = words.Next();
        if (first is not [>= '0' and <= '9', ..] || !NumberText.TryParse(first, first.Contains(',') ? ',' : '.', out var time))
        {
            Time = double.NaN;
            ReadHeader(line);
            return LineKind.Other;
        }

        (Time, hasEvents) = (time, true);
        var channel = words.Next();
        var isFd = channel is "CANFD";
        channel = isFd ? words.Next() : channel;
        if (!NumberText.IsDigits(channel))
        {
            return LineKind.Other;
        }

        var second = words.Next();
        var third = words.Next();
        if (second is "ErrorFrame" || third is "ErrorFrame")
        {
            return LineKind.ErrorFrame;
        }

        // A request to send (TxRq) is logged again when the frame is sent.
        var direction = isFd ? second : third;
        if (!direction.Equals("Rx", StringComparison.OrdinalIgnoreCase) &&
            !direction.Equals("Tx", StringComparison.OrdinalIgnoreCase))
        {
            return LineKind.Other;
        }

        SetBus(channel);
        return isFd ? ReadFd(third, words) : ReadClassic(second, words);
    }

    private LineKind ReadClassic(ReadOnlySpan<char> id, Words words)
    {
        var type = words.Next();
        if (type is "r" or "R")
        {
            return LineKind.Other;
        }

        if (type is not ("d" or "D") || !Words.TryNumber(words.Next(), isHex: true, out var code) ||
            !words.TryBytes(isHex, NewData((int)Math.Min(code, ClassicLength))))
        {
            return LineKind.Unreadable;
        }

        // Where a message's name stands in place of its identifier, the identifier follows the data, in decimal.
        var stated = words.Rest.IndexOf("ID = ");
        var hasId = stated >= 0 && id is not [>= '0' and <= '9', ..]
            ? TryId(new Words(words.Rest[(stated + 5)..]).Next(), inHex: false)
            : TryId(id, isHex);
        return hasId ? LineKind.Frame : LineKind.Unreadable;
    }

    private LineKind ReadFd(ReadOnlySpan<char> id, Words words)
    {
        // The message's name is optional. The flags for the bit rate and the error state, and the length code, follow it.
        if (words.Next() is not ("0" or "1"))
        {
            words.Next();
        }

        words.Next();
        words.Next();
        var inHex = isHex || fdIsHex;
        if (!TryId(id, inHex) || !Words.TryNumber(words.Next(), isHex: false, out var length) || length > CanMessage.MaxLength ||
            !words.TryBytes(inHex, NewData((int)length)))
        {
            return LineKind.Unreadable;
        }

        return length == 0 ? LineKind.Other : LineKind.Frame;
    }

    private bool TryId(ReadOnlySpan<char> word, bool inHex)
    {
        var isMarked = word is [.., 'x' or 'X'];
        var isNumber = Words.TryNumber(isMarked ? word[..^1] : word, inHex, out var number);
        Id = new CanId(number, IsExtended: isMarked || number > CanId.LargestStandard);
        return isNumber && Id.IsValid;
    }

    private void ReadHeader(ReadOnlySpan<char> line)
    {
        if (Base().IsMatch(line))
        {
            isHex = line.Contains("hex", StringComparison.OrdinalIgnoreCase);
            isRelative = line.Contains("relative", StringComparison.OrdinalIgnoreCase);
        }
        else if (!hasEvents && Date().Match(line.ToString()) is { Success: true } date)
        {
            // A converter gives the time of converting as the date, and that of the first frame to the trigger block.
            var month =
                Array.FindIndex(Months, names => names.Contains(date.Groups["month"].Value, StringComparison.OrdinalIgnoreCase));
            var text = $"{date.Groups["year"]}-{month + 1}-{date.Groups["day"]} {date.Groups["clock"]}";
            if (DateTime.TryParse(text, CultureInfo.InvariantCulture, out var time) ||
                DateTime.TryParse(text.TrimEnd('a', 'p', 'm', 'A', 'P', 'M'), CultureInfo.InvariantCulture, out time))
            {
                start = time;
            }
        }
    }

    [GeneratedRegex(@"^\s*base\s+(hex|dec)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Base();

    [GeneratedRegex(
        @"^\s*(date|begin triggerblock)\s+\S+\s+(?<month>\S{3})\S*\s+(?<day>\d+)\s+(?<clock>[\d:.]+( [ap]m)?)\s+(?<year>\d{4})",
        RegexOptions.IgnoreCase)]
    private static partial Regex Date();

    /// <summary>A CANFD line whose data has a byte that no decimal writer would give.</summary>
    [GeneratedRegex(@"CANFD.{0,200}\s[01] [01] \w+ +\d+( \w\w){0,63} (0\w|[a-fA-F]\w|\d[a-fA-F])( |$)")]
    private static partial Regex HexFd();
}
