using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>The packet around a Kalman observer's message, whose body the generated code writes and reads.</summary>
internal static class MessagePacket
{
    public static int MaxLength(KalmanShape shape) => PacketHeader.Length + shape.MaxMessageBytes + PacketHeader.CrcLength;

    public static ReadOnlySpan<byte> Write(Span<byte> buffer, uint fingerprint, int sender, uint step, ReadOnlySpan<byte> body)
    {
        var writer = new PacketWriter(buffer, new PacketHeader(PacketKind.KalmanMessage, fingerprint, sender, step));
        writer.Bytes(body);
        return writer.Seal();
    }

    /// <summary>Word that an agent's message of this step will not come, which spares a node in lockstep its wait.</summary>
    public static byte[] Empty(uint fingerprint, int sender, long step) =>
        Write(new byte[PacketHeader.Length + PacketHeader.CrcLength], fingerprint, sender, (uint)step, []).ToArray();

    /// <summary>Whether a packet is a message of this design and sender. What remains of it is then the body.</summary>
    public static Outcome Check(in PacketReader packet, uint fingerprint, int sender, KalmanShape shape)
    {
        // A node that computes in double writes longer messages than one in float.
        var outcome = packet.Check(PacketKind.KalmanMessage, fingerprint, sender, fixedLength: 0);
        return outcome == Outcome.Accepted && packet.Remaining > 2 * shape.MaxMessageBytes ? Outcome.Oversized : outcome;
    }
}
