using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Reads the sample packets of docs/wire-protocol.md.</summary>
internal sealed class FrameParser(PacketCodec codec, Sample sample) : SampleParser(sample)
{
    public override void Receive(ReadOnlySpan<byte> piece)
    {
        var outcome = PacketReader.Open(piece, out var reader);
        outcome = outcome == Outcome.Accepted ? codec.ReadSample(ref reader, sample) : outcome;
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
