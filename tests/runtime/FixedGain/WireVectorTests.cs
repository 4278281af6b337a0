using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests.FixedGain;

/// <summary>The vectors were made with Python's struct and zlib, from the tables of the page.</summary>
public class WireVectorTests
{
    private readonly PacketCodec codec = new(TestAgent.Definition, TestAgent.Shape, width: 4);

    [Fact]
    public void Crc_has_the_standard_check_value() => Assert.Equal(0xCBF43926, Crc32.Of("123456789"u8));

    [Theory]
    [InlineData("message", 8)]
    [InlineData("message-float", 4)]
    public void Message_is_written_as_published(string name, int width) => Assert.Equal(
        WireVectors.Named(name),
        new PacketCodec(TestAgent.Definition, TestAgent.Shape, width)
            .WriteMessage(123, 100, [100.5, 20, -0.25], [0.5], [-12, double.NaN]));

    [Theory]
    [InlineData("message", 1, -12)]
    [InlineData("message-float", 1, -12)]
    [InlineData("message", 3, double.NaN)]
    public void Each_receiver_finds_its_own_entry_in_a_message(string name, int receiver, double z)
    {
        var slot = new double[5];
        PacketReader.Open(WireVectors.Named(name), out var reader);
        var outcome = new PacketCodec(TestAgent.Definition with { Agent = receiver }, TestAgent.Shape)
            .ReadMessage(ref reader, slot, out var message);
        Assert.Equal((Outcome.Accepted, 2, 123u, 100u), (outcome, message.Sender, message.Step, message.Age));
        Assert.Equal([100.5, 20, -0.25, 0.5, z], slot);
    }

    [Fact]
    public void Sample_is_read_and_written_as_published()
    {
        var sample = new Sample(TestAgent.Shape);
        PacketReader.Open(WireVectors.Named("sample"), out var reader);
        Assert.Equal(Outcome.Accepted, codec.ReadSample(ref reader, sample));
        Assert.Equal(12.3, sample.Time);
        Assert.Equal([double.NaN, 0.75, 110, 20, 0, double.NaN, -12, double.NaN], sample.Values.ToArray());
        Assert.Equal(WireVectors.Named("sample"), codec.WriteSample(123, sample));
    }

    [Fact]
    public void Estimate_and_command_are_read_and_written_as_published()
    {
        var result = new StepResult(TestAgent.Shape);
        PacketReader.Open(WireVectors.Named("estimate"), out var reader);
        Assert.Equal(Outcome.Accepted, codec.ReadEstimate(ref reader, result));
        PacketReader.Open(WireVectors.Named("command"), out reader);
        Assert.Equal(Outcome.Accepted, codec.ReadCommand(ref reader, result));
        Assert.Equal<double>([100.75, 20, -0.25, 0.5, -1.5], [.. result.State, .. result.Innovation, .. result.Command]);
        Assert.Equal((true, true, 2), (result.HasEstimate, result.CommandIsValid, result.NeighboursUsed));
        Assert.Equal(WireVectors.Named("estimate"), codec.WriteEstimate(123, result));
        Assert.Equal(WireVectors.Named("command"), codec.WriteCommand(123, result));
    }

    [Fact]
    public void Finish_and_hello_are_written_as_published()
    {
        Assert.Equal(WireVectors.Named("finish"), codec.WriteFinish(123));
        Assert.Equal(WireVectors.Named("hello"), codec.WriteHello(reset: true));
    }

    [Theory]
    [InlineData("finish", "finish-frame")]
    [InlineData("message-float", "message-frame")]
    public void Frames_are_written_and_split_as_published(string packet, string frame)
    {
        Assert.Equal(WireVectors.Named(frame), Frame.Encode(WireVectors.Named(packet), new byte[100]));
        ReadOnlySpan<byte> input = WireVectors.Named(frame);
        Assert.True(StreamSplitter.ForFrames().Next(ref input, out var piece, out _));
        Assert.Equal(WireVectors.Named(packet), piece);
    }
}
