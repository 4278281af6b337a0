using System.Buffers.Binary;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests.Network.Packets;

public class FrameTests
{
    [Fact]
    public void Any_bytes_survive_framing_in_any_blocks() => Fuzz.Run(500, random =>
    {
        var packet = new byte[random.GetItems([1, 20, 253, 254, 255, 508, 509, 1000], 1)[0]];
        var zeros = random.GetItems([0, 0.01, 0.5, 1], 1)[0];
        for (var i = 0; i < packet.Length; i++)
        {
            packet[i] = (byte)(random.NextDouble() < zeros ? 0 : random.Next(1, 256));
        }

        var frame = Framed(packet);
        Assert.Equal(2, frame.Count(value => value == 0));
        Assert.Equal(packet, Assert.Single(Split(frame, random, packet.Length)));
    });

    [Fact]
    public void A_damaged_frame_costs_only_itself() => Fuzz.Run(2000, random =>
    {
        var (before, damaged, after) = (WireVectors.Named("sample"), WireVectors.Named("message"), WireVectors.Named("estimate"));
        var sound = Split(
            [.. "Booting v1.2\r\n"u8, .. Framed(before), .. random.Mutate(Framed(damaged)), .. Framed(after)], random)
            .Where(packet => PacketReader.Open(packet, out _) == Outcome.Accepted && !packet.SequenceEqual(damaged));
        Assert.Equal([before, after], sound);
    });

    [Fact]
    public void A_frame_that_never_ends_is_counted_once_and_the_next_is_found()
    {
        var splitter = StreamSplitter.ForFrames();
        ReadOnlySpan<byte> input = [.. Enumerable.Repeat((byte)'x', 200_000), .. WireVectors.Named("finish-frame")];
        Assert.True(splitter.Next(ref input, out _, out var outcome));
        Assert.Equal(Outcome.Oversized, outcome);
        Assert.True(splitter.Next(ref input, out var packet, out _));
        Assert.Equal(WireVectors.Named("finish"), packet);
    }

    [Fact]
    public void A_packet_with_a_right_CRC_and_any_content_gives_no_exception_and_no_infinity() => Fuzz.Run(20_000, random =>
    {
        var name = random.GetItems(["message", "message-float", "sample", "estimate", "command"], 1)[0];
        byte[] packet = [.. random.Mutate(WireVectors.Named(name).AsSpan(..^4)), 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(packet.AsSpan(^4), Crc32.Of(packet.AsSpan(..^4)));
        if (PacketReader.Open(packet, out var reader) == Outcome.Accepted)
        {
            var codec = new PacketCodec(TestAgent.Definition, TestAgent.Shape);
            var (sample, slot, result) = (new Sample(TestAgent.Shape), new double[5], new StepResult(TestAgent.Shape));
            _ = reader.Header.Kind switch
            {
                PacketKind.Message => codec.ReadMessage(ref reader, slot, out _),
                PacketKind.Estimate => codec.ReadEstimate(ref reader, result),
                PacketKind.Command => codec.ReadCommand(ref reader, result),
                _ => codec.ReadSample(ref reader, sample),
            };
            Assert.DoesNotContain(
                [sample.Time, .. sample.Values, .. slot, .. result.State, .. result.Command], double.IsInfinity);
        }
    });

    [Fact]
    public void Any_sample_of_any_shape_comes_back_as_it_was_written() => Fuzz.Run(1000, random =>
    {
        var shape = new Observers.ObserverShape(random.Next(1, 33), random.Next(1, 33), random.Next(33), random.Next(6), 0);
        var codec = new PacketCodec(TestAgent.Definition with { Neighbours = [.. Enumerable.Range(3, shape.Neighbours)] }, shape);
        var (sent, received) = (new Sample(shape) { Time = random.Next() / 1e3 }, new Sample(shape));
        random.Fill(sent.Values);
        Assert.Equal(Outcome.Accepted, PacketReader.Open(codec.WriteSample(7, sent), out var reader));
        Assert.Equal(Outcome.Accepted, codec.ReadSample(ref reader, received));
        Assert.Equal<double>([sent.Time, .. sent.Values], [received.Time, .. received.Values]);
    });

    private static byte[] Framed(byte[] packet) => Frame.Encode(packet, new byte[Frame.MaxLength(packet.Length)]).ToArray();

    private static List<byte[]> Split(byte[] stream, Random random, int maxPacketLength = 200)
    {
        var (splitter, packets) = (StreamSplitter.ForFrames(maxPacketLength), new List<byte[]>());
        foreach (var block in stream.Chunk(random.Next(1, 300)))
        {
            for (ReadOnlySpan<byte> input = block; splitter.Next(ref input, out var packet, out _);)
            {
                packets.Add(packet.ToArray());
            }
        }

        return packets;
    }
}
