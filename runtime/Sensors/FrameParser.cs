using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>Reads the sample packets of docs/wire-protocol.md.</summary>
internal sealed class FrameParser(AgentDefinition agent, ObserverShape shape) : SampleParser(shape)
{
    private readonly PacketCodec codec = new(agent, shape);

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        var outcome = PacketReader.Open(piece, out var reader);
        outcome = outcome == Outcome.Accepted ? codec.ReadSample(ref reader, Current) : outcome;
        if (outcome != Outcome.Accepted)
        {
            Counters.Count(outcome);
            return;
        }

        if (reader.SawInfinity)
        {
            Counters.Count(Outcome.NonFinite);
        }

        Deliver(Current);
    }
}
