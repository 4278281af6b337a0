namespace EmbeddedObserver.Runtime.Network.Packets;

/// <summary>
/// A packet on a serial line: a zero, the packet without zeros, a zero. The zeros are removed by consistent overhead byte
/// stuffing (Cheshire and Baker, 1999).
/// </summary>
internal static class Frame
{
    public static int MaxLength(int packetLength) => packetLength + packetLength / 254 + 3;

    public static ReadOnlySpan<byte> Encode(ReadOnlySpan<byte> packet, Span<byte> frame)
    {
        frame[0] = 0;
        var (code, length) = (1, 2);
        foreach (var value in packet)
        {
            if (value != 0)
            {
                frame[length++] = value;
            }

            if (value == 0 || length - code == 255)
            {
                frame[code] = (byte)(length - code);
                code = length++;
            }
        }

        frame[code] = (byte)(length - code);
        frame[length++] = 0;
        return frame[..length];
    }

    /// <summary>Turns the bytes between two zeros back into the packet, in place. Empty when they are not a frame.</summary>
    public static ReadOnlySpan<byte> Decode(Span<byte> stuffed)
    {
        var length = 0;
        for (var next = 0; next < stuffed.Length;)
        {
            int code = stuffed[next];
            if (code == 0 || next + code > stuffed.Length)
            {
                return [];
            }

            stuffed.Slice(next + 1, code - 1).CopyTo(stuffed[length..]);
            length += code - 1;
            next += code;
            if (code < 255 && next < stuffed.Length)
            {
                stuffed[length++] = 0;
            }
        }

        return stuffed[..length];
    }
}
