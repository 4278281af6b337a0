using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests.Kalman;

public class DevicePacketTests
{
    private static readonly KalmanShape Shape = new(2, 1, 2, 2, 480, 5, 1, 1, HasController: false);

    private static readonly KalmanAgentDefinition Agent = new()
    {
        DesignName = "convoy",
        Fingerprint = 0x1234ABCD,
        Agent = 2,
        IsOpen = false,
        ListensTo = [1, 3],
        SampleTime = 0.25,
        States = ["position", "speed"],
        Inputs = ["demand"],
        Sensors = [new("gnss", ["position"], 4, 0, false, true), new("radar", ["gap"], 4, 0, true, true)],
    };

    [Fact]
    public void A_steps_samples_are_written_as_published()
    {
        var samples = new SampleList();
        samples.Add(IKalmanObserver.InputSensor, 0, 123 * 0.25, [0.75], []);
        samples.Add(1, 1, 121.5 * 0.25, [8], [0.125]);
        var next = 0;

        Assert.Equal(WireVectors.Named("step-samples"), new StepSamplesPacket(Agent).Write(123, samples, ref next, width: 4));
    }

    [Fact]
    public void Many_samples_go_in_packets_of_at_most_256_bytes_and_all_but_the_last_are_flagged()
    {
        var samples = new SampleList();
        for (var count = 0; count < 20; count++)
        {
            samples.Add(1, 1, 0, [count], [1]);
        }

        var writer = new StepSamplesPacket(Agent);
        var packets = new List<byte[]>();
        for (var next = 0; next < samples.Count;)
        {
            packets.Add(writer.Write(0, samples, ref next, width: 8).ToArray());
        }

        // A packet has 28 bytes of its own, and each of these samples 32.
        Assert.Equal([(252, 1), (252, 1), (220, 0)], packets.Select(packet => (packet.Length, (int)packet[3])));
    }

    [Fact]
    public void The_published_estimate_is_read_whole_and_written_again_the_same()
    {
        var published = WireVectors.Named("kalman-estimate");
        var codec = new DeviceCodec(Agent, Shape);
        PacketReader.Open(published, out var packet);

        Assert.Equal(Outcome.Accepted, codec.ReadEstimate(ref packet));

        var result = codec.Estimate;
        var other = Assert.Single(result.Others[..result.OtherCount]);
        Assert.True(result.IsValid);
        Assert.Equal([100.75, 20, 0.25, 0.125, 0.125, 0.5], [.. result.State, .. result.Covariance]);
        Assert.Equal([double.NaN, 0.5, double.NaN, 0.0625], [.. result.Innovation, .. result.InnovationVariance]);
        Assert.Equal(new SensorHealth { IsIsolated = true, Used = 60, Gated = 2 }, result.Sensors[0]);
        Assert.Equal((3u, 8u), (result.Sensors[1].TooLate, result.Sensors[1].Recoveries));
        Assert.Equal((1, 2u, 3u, 1u, 108.75), (other.Agent, other.IsolatedSensors, other.Gated, other.TooLate, other.State[0]));
        Assert.Equal(1, result.NeighboursUsed);
        Assert.StartsWith("gnss is isolated", codec.Problems().ToDictionary()["output gnss"], StringComparison.Ordinal);
        Assert.Equal(published, EstimatePacket.Write(new byte[1000], packet.Header, result, codec.Outcomes));
    }

    [Fact]
    public void An_estimate_that_is_cut_short_or_has_other_counts_is_refused_and_changes_nothing()
    {
        var sound = WireVectors.Named("kalman-estimate")[..^PacketHeader.CrcLength];
        var cut = Enumerable.Range(PacketHeader.Length, sound.Length - PacketHeader.Length).Select(length => sound[..length]);
        var miscounted =
            Enumerable.Range(16, 8).Select(at => (byte[])[.. sound[..at], (byte)(sound[at] + 1), .. sound[(at + 1)..]]);
        var codec = new DeviceCodec(Agent, Shape);

        foreach (var bytes in cut.Concat(miscounted))
        {
            PacketReader.Open((byte[])[.. bytes, .. BitConverter.GetBytes(Crc32.Of(bytes))], out var packet);
            Assert.Equal(Outcome.Malformed, codec.ReadEstimate(ref packet));
        }

        Assert.False(codec.Result.HasEstimate);
    }
}
