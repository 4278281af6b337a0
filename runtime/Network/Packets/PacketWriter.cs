using System.Buffers.Binary;

namespace EmbeddedObserver.Runtime.Network.Packets;

/// <summary>Writes one packet into the caller's buffer: the header, then the fields in order, then the CRC.</summary>
internal ref struct PacketWriter
{
    private readonly Span<byte> buffer;
    private readonly int width;
    private int length;

    public PacketWriter(Span<byte> buffer, PacketHeader header)
    {
        this.buffer = buffer;
        width = header.Width;
        Byte(PacketHeader.Version);
        Byte((int)header.Kind);
        Byte(width);
        Byte((header.Flag ? 1 : 0) | (header.Status << 1));
        UInt32(header.Fingerprint);
        UInt32((uint)header.Agent);
        UInt32(header.Step);
    }

    public void Byte(int value) => Next(1)[0] = (byte)value;

    public void UInt16(int value) => BinaryPrimitives.WriteUInt16LittleEndian(Next(2), (ushort)value);

    public void UInt32(uint value) => BinaryPrimitives.WriteUInt32LittleEndian(Next(4), value);

    public void Int64(long value) => BinaryPrimitives.WriteInt64LittleEndian(Next(8), value);

    /// <summary>Writes seconds as whole microseconds.</summary>
    public void Time(double seconds) => Int64(double.IsFinite(seconds) ? (long)Math.Round(seconds * 1e6) : PacketHeader.NoTime);

    public void Bytes(scoped ReadOnlySpan<byte> bytes) => bytes.CopyTo(Next(bytes.Length));

    /// <summary>
    /// Whatever is not finite becomes the one quiet NaN, so that equal data gives equal bytes on every machine.
    /// </summary>
    public void Values(scoped ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (width == 8)
            {
                Int64(double.IsFinite(value) ? BitConverter.DoubleToInt64Bits(value) : 0x7FF8_0000_0000_0000);
            }
            else
            {
                UInt32(float.IsFinite((float)value) ? BitConverter.SingleToUInt32Bits((float)value) : 0x7FC0_0000);
            }
        }
    }

    /// <summary>Writes the number and the values of each neighbour for which there is a relative sample.</summary>
    public void Entries(ReadOnlySpan<int> neighbours, scoped ReadOnlySpan<double> z, int outputs)
    {
        for (var slot = 0; slot < neighbours.Length; slot++)
        {
            if (AnyFinite(z.Slice(slot * outputs, outputs)))
            {
                UInt32((uint)neighbours[slot]);
                Values(z.Slice(slot * outputs, outputs));
            }
        }
    }

    /// <summary>How many entries <see cref="Entries"/> writes.</summary>
    public static int CountEntries(ReadOnlySpan<double> z, int outputs)
    {
        var count = 0;
        for (var start = 0; start < z.Length; start += outputs)
        {
            count += AnyFinite(z.Slice(start, outputs)) ? 1 : 0;
        }

        return count;
    }

    public static bool AnyFinite(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Sets the flag of a finished packet.</summary>
    public static void SetFlag(Span<byte> packet)
    {
        packet[3] |= 1;
        BinaryPrimitives.WriteUInt32LittleEndian(packet[^PacketHeader.CrcLength..], Crc32.Of(packet[..^PacketHeader.CrcLength]));
    }

    /// <summary>Appends the CRC and returns the whole packet.</summary>
    public ReadOnlySpan<byte> Seal()
    {
        UInt32(Crc32.Of(buffer[..length]));
        return buffer[..length];
    }

    private Span<byte> Next(int count)
    {
        length += count;
        return buffer.Slice(length - count, count);
    }
}
