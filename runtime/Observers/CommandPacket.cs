using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Observers;

/// <summary>The command packet of docs/wire-protocol.md, which is the same for every observer.</summary>
internal static class CommandPacket
{
    public static int MaxLength(int inputs) => PacketHeader.Length + 4 + 8 * inputs + PacketHeader.CrcLength;

    public static ReadOnlySpan<byte> Write(Span<byte> buffer, AgentDefinition agent, uint step, StepResult result, int width = 8)
    {
        var header = new PacketHeader(PacketKind.Command, agent.Fingerprint, agent.Agent, step, result.CommandIsValid, width);
        var writer = new PacketWriter(buffer, header);
        writer.UInt32((uint)result.Command.Length);
        writer.Values(result.Command);
        return writer.Seal();
    }

    public static Outcome Read(ref PacketReader reader, AgentDefinition agent, StepResult result)
    {
        var outcome = reader.Check(PacketKind.Command, agent.Fingerprint, agent.Agent, fixedLength: 4);
        if (outcome != Outcome.Accepted)
        {
            return outcome;
        }

        if (reader.UInt32() != result.Command.Length || !reader.Holds(result.Command.Length))
        {
            return Outcome.Malformed;
        }

        result.HasCommand = true;
        result.CommandIsValid = reader.Header.Flag;
        reader.Values(result.Command);
        return Outcome.Accepted;
    }
}
