using System.Buffers;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Logs.Time;
using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Logs.Can;

/// <summary>
/// The lines of can-utils' candump: its log, <c>(1.5) can0 123#11AA</c>, and its screen form, <c>(1.5) can0 123 [2] 11 AA</c>.
/// </summary>
internal sealed class CandumpParser(LogOrigin origin) : FrameParser
{
    private const uint ErrorFlag = 0x2000_0000;
    private const int ClassicLength = 8;

    private readonly Timestamps timestamps = new(origin);

    public override bool MayBeRelative => Time == 0;

    public override LineKind Parse(ReadOnlySpan<char> line)
    {
        Time = double.NaN;
        line = line.Trim(" \t\uFEFF\u001A");
        if (line is [] or ['#', ..])
        {
            return LineKind.Other;
        }

        if (line[0] == '(')
        {
            var end = line.IndexOf(')');
            if (end < 0 || !TryTime(line[1..end].Trim()))
            {
                return LineKind.Unreadable;
            }

            line = line[(end + 1)..];
        }

        var words = new Words(line);
        var bus = words.Next();
        var word = words.Next();
        if (word is "RX" or "TX")
        {
            // The flags for a switched bit rate and for the error state follow.
            words.Next();
            words.Next();
            word = words.Next();
        }

        var hash = word.IndexOf('#');
        var id = hash < 0 ? word : word[..hash];
        if (id.Length is not (3 or 8) || !Words.TryNumber(id, isHex: true, out var number))
        {
            return LineKind.Unreadable;
        }

        if ((number & ErrorFlag) != 0)
        {
            return LineKind.ErrorFrame;
        }

        Id = new CanId(number, IsExtended: id.Length == 8);
        SetBus(bus);
        return !Id.IsValid ? LineKind.Unreadable : hash < 0 ? ReadSpaced(words) : ReadCompact(word[(hash + 1)..]);
    }

    private bool TryTime(ReadOnlySpan<char> text)
    {
        var isTime = text.Contains(':') ? timestamps.TryParse(text, out var time) : NumberText.TryParse(text, '.', out time);
        Time = isTime ? time : double.NaN;
        return !double.IsNaN(Time);
    }

    private LineKind ReadCompact(ReadOnlySpan<char> text)
    {
        if (text is ['R' or 'r', ..])
        {
            return LineKind.Other;
        }

        // A second # and a digit of flags mark CAN FD. "_C" gives a classic frame's length code beyond 8.
        var isFd = text is ['#', _, ..];
        var digits = isFd ? text[2..] : text is [.. var bytes, '_', _] ? bytes : text;
        var isWhole = digits.Length % 2 == 0 && digits.Length / 2 <= (isFd ? CanMessage.MaxLength : ClassicLength);
        return isWhole && Convert.FromHexString(digits, NewData(digits.Length / 2), out _, out _) == OperationStatus.Done
            ? LineKind.Frame
            : LineKind.Unreadable;
    }

    private LineKind ReadSpaced(Words words)
    {
        var size = words.Next();
        var isCode = size is ['{', _, '}'];
        if (!(isCode || size is ['[', _, .., ']']) || !Words.TryNumber(size[1..^1], isCode, out var length) ||
            length > CanMessage.MaxLength)
        {
            return LineKind.Unreadable;
        }

        if (words.Rest.TrimStart().StartsWith("remote"))
        {
            return LineKind.Other;
        }

        var data = NewData((int)(isCode ? Math.Min(length, ClassicLength) : length));
        return words.TryBytes(isHex: true, data) ? LineKind.Frame : LineKind.Unreadable;
    }
}
