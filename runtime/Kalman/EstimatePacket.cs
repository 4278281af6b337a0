using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>The packet in which a device gives all of a <see cref="KalmanResult"/>; see docs/wire-protocol.md.</summary>
internal static class EstimatePacket
{
    /// <summary>A device that was sent more messages in a step lists none of their outcomes.</summary>
    public const int MostOutcomes = 128;

    private const int HeadLength = 12;
    private const int SensorLength = 1 + 9 * 4;
    private const int OtherHeadLength = 1 + 4 * 4;
    private const int IsolatedBit = 1;
    private const int HeardBit = 2;

    public static int MaxLength(KalmanShape shape, int outputs, int width) =>
        PacketHeader.Length + HeadLength + PacketHeader.CrcLength
        + RestLength(shape.States, shape.Sensors, outputs, shape.MaxOthers, MostOutcomes, width);

    /// <summary>What a device sends. The header brings the design, the agent, the step and the width.</summary>
    public static ReadOnlySpan<byte> Write(
        Span<byte> buffer, PacketHeader header, KalmanResult result, scoped ReadOnlySpan<byte> outcomes)
    {
        var n = result.State.Length;
        var writer = new PacketWriter(buffer, header with { Kind = PacketKind.KalmanEstimate, Flag = result.HasEstimate });
        writer.Byte(n);
        writer.Byte(result.Sensors.Length);
        writer.UInt16(result.Innovation.Length);
        writer.UInt16(result.OtherCount);
        writer.UInt16(outcomes.Length);
        writer.UInt32(result.IsTrusted ? 1u : 0u);
        writer.Values(result.State);
        for (var row = 0; row < n; row++)
        {
            writer.Values(result.Covariance.AsSpan(row * n + row, n - row));
        }

        writer.Values(result.Innovation);
        writer.Values(result.InnovationVariance);
        foreach (var sensor in result.Sensors)
        {
            Write(ref writer, sensor);
        }

        foreach (var other in result.Others.AsSpan(0, result.OtherCount))
        {
            Write(ref writer, other);
        }

        writer.Bytes(outcomes);
        return writer.Seal();
    }

    /// <summary>Changes the result only if the packet is accepted, and never its command.</summary>
    public static Outcome Read(
        scoped ref PacketReader packet, KalmanAgentDefinition agent, KalmanResult result, out ReadOnlySpan<byte> outcomes)
    {
        outcomes = [];
        var outcome = packet.Check(PacketKind.KalmanEstimate, agent.Fingerprint, agent.Agent, HeadLength);
        if (outcome != Outcome.Accepted)
        {
            return outcome;
        }

        var n = packet.Byte();
        var sensors = packet.Byte();
        var outputs = packet.UInt16();
        var others = packet.UInt16();
        var outcomeCount = packet.UInt16();
        var flags = packet.UInt32();
        if (n != result.State.Length || sensors != result.Sensors.Length || outputs != result.Innovation.Length
            || others > result.Others.Length || outcomeCount > MostOutcomes
            || packet.Remaining != RestLength(n, sensors, outputs, others, outcomeCount, packet.Header.Width))
        {
            return Outcome.Malformed;
        }

        result.HasEstimate = packet.Header.Flag;
        result.IsTrusted = (flags & 1) != 0;
        packet.Values(result.State);
        ReadCovariance(ref packet, result.Covariance, n);
        packet.Values(result.Innovation);
        packet.Values(result.InnovationVariance);
        for (var sensor = 0; sensor < sensors; sensor++)
        {
            result.Sensors[sensor] = ReadSensor(ref packet);
        }

        result.OtherCount = others;
        result.NeighboursUsed = 0;
        foreach (var other in result.Others.AsSpan(0, others))
        {
            ReadOther(ref packet, other);
            result.NeighboursUsed += other.IsHeard && !other.IsIsolated ? 1 : 0;
        }

        outcomes = packet.Bytes(outcomeCount);
        return Outcome.Accepted;
    }

    private static int RestLength(int n, int sensors, int outputs, int others, int outcomes, int width) =>
        width * (n + n * (n + 1) / 2 + 2 * outputs) + sensors * SensorLength + others * (OtherHeadLength + width * n) + outcomes;

    private static void ReadCovariance(ref PacketReader packet, double[] covariance, int n)
    {
        for (var row = 0; row < n; row++)
        {
            packet.Values(covariance.AsSpan(row * n + row, n - row));
            for (var column = 0; column < row; column++)
            {
                covariance[row * n + column] = covariance[column * n + row];
            }
        }
    }

    private static void Write(ref PacketWriter writer, SensorHealth sensor)
    {
        writer.Byte(sensor.IsIsolated ? IsolatedBit : 0);
        writer.UInt32(sensor.Used);
        writer.UInt32(sensor.Gated);
        writer.UInt32(sensor.Unassociated);
        writer.UInt32(sensor.TooLate);
        writer.UInt32(sensor.NotFinite);
        writer.UInt32(sensor.Duplicates);
        writer.UInt32(sensor.Overflows);
        writer.UInt32(sensor.UnknownOthers);
        writer.UInt32(sensor.Recoveries);
    }

    private static SensorHealth ReadSensor(ref PacketReader packet) => new()
    {
        IsIsolated = (packet.Byte() & IsolatedBit) != 0,
        Used = packet.UInt32(),
        Gated = packet.UInt32(),
        Unassociated = packet.UInt32(),
        TooLate = packet.UInt32(),
        NotFinite = packet.UInt32(),
        Duplicates = packet.UInt32(),
        Overflows = packet.UInt32(),
        UnknownOthers = packet.UInt32(),
        Recoveries = packet.UInt32(),
    };

    private static void Write(ref PacketWriter writer, TrackedAgent other)
    {
        writer.UInt32((uint)other.Agent);
        writer.Byte((other.IsIsolated ? IsolatedBit : 0) | (other.IsHeard ? HeardBit : 0));
        writer.UInt32(other.IsolatedSensors);
        writer.UInt32(other.Gated);
        writer.UInt32(other.TooLate);
        writer.Values(other.State);
    }

    private static void ReadOther(ref PacketReader packet, TrackedAgent other)
    {
        other.Agent = (int)packet.UInt32();
        var flags = packet.Byte();
        other.IsIsolated = (flags & IsolatedBit) != 0;
        other.IsHeard = (flags & HeardBit) != 0;
        other.IsolatedSensors = packet.UInt32();
        other.Gated = packet.UInt32();
        other.TooLate = packet.UInt32();
        packet.Values(other.State);
    }
}
