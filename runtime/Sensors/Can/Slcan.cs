using System.Buffers;
using System.Globalization;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>
/// Frames as the lines of Lawicel's serial protocol: a letter for the kind, the identifier, the length code and the data, all in
/// hexadecimal. <c>t</c> is a classic frame, <c>d</c> and <c>b</c> are CAN FD, and capitals have 29-bit identifiers.
/// </summary>
internal static class Slcan
{
    public const int ClassicLength = 8;

    /// <summary>With its carriage return.</summary>
    public const int LongestLine = 1 + 8 + 1 + 2 * CanMessage.MaxLength + 1;

    /// <summary>An adapter may add the milliseconds of its own clock.</summary>
    private const int StampDigits = 4;

    private static ReadOnlySpan<byte> FdLengths => [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64];

    /// <summary>Whether a line is meant as a data frame, and is not a reply, a command or a remote request.</summary>
    public static bool IsFrame(ReadOnlySpan<byte> line) => line is [var kind, _, ..] && "tTdDbB"u8.Contains(kind);

    /// <param name="line">Without its carriage return.</param>
    /// <param name="id">Receives the identifier.</param>
    /// <param name="data">Receives the bytes; it has room for the longest frame.</param>
    /// <returns>How many bytes the frame has; null if the line is no sound frame.</returns>
    public static int? Read(ReadOnlySpan<byte> line, out CanId id, Span<byte> data)
    {
        id = default;
        var isExtended = line is [< (byte)'a', ..];
        var first = isExtended ? 10 : 5;
        if (!IsFrame(line) || line.Length < first || !TryHex(line[1..(first - 1)], out var number) ||
            !TryHex(line.Slice(first - 1, 1), out var code))
        {
            return null;
        }

        id = new CanId(number, isExtended);
        var length = line[0] is (byte)'t' or (byte)'T' ? Math.Min((int)code, ClassicLength) : FdLengths[(int)code];
        var isWhole = line.Length - first - 2 * length is 0 or StampDigits;
        return id.IsValid && isWhole &&
            Convert.FromHexString(line.Slice(first, 2 * length), data, out _, out _) == OperationStatus.Done
            ? length
            : null;
    }

    /// <summary>
    /// Writes a frame's line with its carriage return, and returns its length. The data has a length of CAN FD.
    /// </summary>
    public static int Write(CanId id, ReadOnlySpan<byte> data, Span<byte> line)
    {
        var kinds = data.Length > ClassicLength ? "dD"u8 : "tT"u8;
        line[0] = kinds[id.IsExtended ? 1 : 0];
        id.Value.TryFormat(line[1..], out var digits, id.IsExtended ? "X8" : "X3", CultureInfo.InvariantCulture);
        line[1 + digits] = "0123456789ABCDEF"u8[FdLengths.IndexOf((byte)data.Length)];
        Convert.TryToHexString(data, line[(2 + digits)..], out var written);
        line[2 + digits + written] = (byte)'\r';
        return 3 + digits + written;
    }

    public static bool IsFrameLength(int bytes) => bytes <= CanMessage.MaxLength && FdLengths.Contains((byte)bytes);

    private static bool TryHex(ReadOnlySpan<byte> digits, out uint number) =>
        uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out number);
}
