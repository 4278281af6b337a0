using System.Buffers.Binary;

namespace EmbeddedObserver.Runtime.Network.Packets;

/// <summary>Reads the fields of one packet in order. The caller checks <see cref="Remaining"/> before it reads.</summary>
internal ref struct PacketReader
{
    private ReadOnlySpan<byte> rest;

    public PacketHeader Header { get; private set; }

    public readonly int Remaining => rest.Length;

    /// <summary>Whether an infinity has been read, and handed on as NaN.</summary>
    public bool SawInfinity { get; private set; }

    /// <summary>Checks the length, the CRC and the header. The reader is usable when the outcome is Accepted.</summary>
    public static Outcome Open(ReadOnlySpan<byte> packet, out PacketReader reader)
    {
        reader = default;
        if (packet.Length > PacketHeader.MaxPacketLength)
        {
            return Outcome.Oversized;
        }

        if (packet.Length < PacketHeader.Length + PacketHeader.CrcLength
            || Crc32.Of(packet[..^PacketHeader.CrcLength])
                != BinaryPrimitives.ReadUInt32LittleEndian(packet[^PacketHeader.CrcLength..]))
        {
            return Outcome.Corrupt;
        }

        if (packet[0] != PacketHeader.Version)
        {
            return Outcome.WrongVersion;
        }

        reader.rest = packet[4..^PacketHeader.CrcLength];
        reader.Header = new PacketHeader(
            (PacketKind)packet[1], reader.UInt32(), (int)reader.UInt32(), reader.UInt32(), (packet[3] & 1) != 0, packet[2])
        {
            Status = (packet[3] >> 1) & 7,
        };
        return reader.Header.Width is 4 or 8 ? Outcome.Accepted : Outcome.Malformed;
    }

    /// <summary>Whether the packet is of this kind, design and sender, and has at least the fields of fixed length.</summary>
    public readonly Outcome Check(PacketKind kind, uint fingerprint, int sender, int fixedLength) =>
        Header.Fingerprint != fingerprint ? Outcome.WrongDesign
        : Header.Agent != sender ? Outcome.Stranger
        : Header.Kind != kind || Remaining < fixedLength ? Outcome.Malformed
        : Outcome.Accepted;

    /// <summary>Whether a sensor's packet is meant for this agent. It may leave the design or the agent open, as 0.</summary>
    public readonly Outcome CheckAddress(uint fingerprint, int agent) =>
        Header.Fingerprint != 0 && Header.Fingerprint != fingerprint ? Outcome.WrongDesign
        : Header.Agent != 0 && Header.Agent != agent ? Outcome.Stranger
        : Outcome.Accepted;

    public int Byte() => Next(1)[0];

    public int UInt16() => BinaryPrimitives.ReadUInt16LittleEndian(Next(2));

    public uint UInt32() => BinaryPrimitives.ReadUInt32LittleEndian(Next(4));

    public long Int64() => BinaryPrimitives.ReadInt64LittleEndian(Next(8));

    /// <summary>Reads whole microseconds as seconds; NaN for none.</summary>
    public double Time() => Int64() is var microseconds and not PacketHeader.NoTime ? microseconds / 1e6 : double.NaN;

    public void Values(scoped Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = Header.Width == 8 ? BitConverter.Int64BitsToDouble(Int64()) : BitConverter.UInt32BitsToSingle(UInt32());
            if (!double.IsFinite(value))
            {
                SawInfinity |= double.IsInfinity(value);
                value = double.NaN;
            }
        }
    }

    public ReadOnlySpan<byte> Bytes(int count) => Next(count);

    public void SkipValues(int count) => Next(count * Header.Width);

    /// <summary>Whether exactly so many values, and entries of a neighbour's number with its outputs, remain.</summary>
    public readonly bool Holds(int values, int entries = 0, int outputs = 0) =>
        rest.Length == values * Header.Width + entries * (4 + outputs * Header.Width);

    private ReadOnlySpan<byte> Next(int count)
    {
        var field = rest[..count];
        rest = rest[count..];
        return field;
    }
}
