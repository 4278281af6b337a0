using System.Buffers.Binary;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Clocks;

namespace EmbeddedObserver.Runtime.Tests.FixedGain;

/// <summary>Agent 2 in lockstep with a deadline of 1 s, at step 100. Times are passed in, so nothing here waits.</summary>
public class NeighbourhoodTests
{
    private readonly MessageInbox inbox = new(TestAgent.Definition, TestAgent.Shape, isLockstep: true) { OwnAge = 500 };
    private readonly Neighbourhood neighbourhood;
    private long step = 100;

    public NeighbourhoodTests()
    {
        var options = new NodeOptions { Broker = new BrokerOptions("unused", 1), Clock = ClockKind.Sensor };
        neighbourhood = new Neighbourhood(TestAgent.Definition, inbox, options);
        neighbourhood.Begin(new Tick(step, 0, Restart: true));
    }

    [Fact]
    public void A_step_waits_until_the_last_message_has_come()
    {
        Hear(1, 100);
        Assert.Equal(6, neighbourhood.WaitsUntil(began: 5, due: 0));
        Hear(3, 100);
        Assert.True(neighbourhood.WaitsUntil(began: 5, due: 0) < 0);
    }

    [Fact]
    public void A_burst_waits_once_for_a_silent_neighbour_and_after_three_misses_not_at_all()
    {
        var waits = new List<double>();
        for (var k = 0; k < 4; k++, Finish())
        {
            Hear(1, step);
            waits.Add(neighbourhood.WaitsUntil(began: 5 + k, due: 4));
        }

        Assert.Equal([6, 5, 5, double.NegativeInfinity], waits);
        Hear(1, step);
        Hear(3, step - 1, now: 9);
        Assert.Equal(10, neighbourhood.WaitsUntil(began: 9, due: 4));
    }

    [Fact]
    public void A_neighbour_that_repeats_itself_is_waited_for_longer_but_not_for_ever()
    {
        Hear(1, 100);
        Hear(3, 99, now: 5.75, repeat: true);
        Assert.Equal(6.75, neighbourhood.WaitsUntil(began: 5, due: 5));
        Hear(3, 99, now: 14.5, repeat: true);
        Assert.Equal(15, neighbourhood.WaitsUntil(began: 5, due: 5));
        Assert.Equal("", neighbourhood.Neighbours[1].Counters.Summary());
    }

    [Fact]
    public void Neither_an_overtaken_message_nor_a_neighbour_far_behind_prolongs_a_step()
    {
        Hear(1, 101);
        Hear(3, 20, now: 5.9);
        Assert.Equal(6, neighbourhood.WaitsUntil(began: 5, due: 5));
        Hear(3, 100);
        Assert.True(neighbourhood.WaitsUntil(began: 5, due: 5) < 0);
    }

    [Fact]
    public void Bad_messages_are_counted_by_cause_and_never_reach_the_observer()
    {
        var damaged = Message(1, 100);
        damaged[30] ^= 1;
        var ofAnotherDesign = new PacketCodec(TestAgent.Definition with { Agent = 1, Fingerprint = 1 }, TestAgent.Shape)
            .WriteMessage(100, 500, [1, 2, 3], [4], [5, 6]).ToArray();
        byte[][] packets =
        [
            damaged, new byte[70_000], Changed(Message(1, 100), 20, [4]), Changed(Message(1, 100), 0, [2]), ofAnotherDesign,
                Message(3, 100),
            Message(1, 99), Message(1, 600),
        ];
        Array.ForEach(packets, packet => neighbourhood.Receive(0, packet, 0));
        neighbourhood.Receive(1, Changed(Message(3, 100), 48, BitConverter.GetBytes(double.PositiveInfinity)), 0);
        Hear(3, 100);
        Finish();

        Assert.Equal([.. Enumerable.Repeat(double.NaN, 5), 1, 2, 3, double.NaN, 5], inbox.Slots);
        Assert.Equal(
            "Corrupt 1, Oversized 1, Malformed 1, WrongVersion 1, WrongDesign 1, Stranger 1, Stale 1, Future 1, Missing 1",
            neighbourhood.Neighbours[0].Counters.Summary());
        Assert.Equal("Accepted 1, Duplicate 1, NonFinite 1, Used 1", neighbourhood.Neighbours[1].Counters.Summary());
    }

    private static byte[] Message(int sender, long step, bool repeat = false) =>
        new PacketCodec(TestAgent.Definition with { Agent = sender, Neighbours = [2, 9] }, TestAgent.Shape)
            .WriteMessage((uint)step, 500, [1, 2, 3], [4], [5, 6], repeat).ToArray();

    private static byte[] Changed(byte[] packet, int offset, byte[] bytes)
    {
        bytes.CopyTo(packet, offset);
        BinaryPrimitives.WriteUInt32LittleEndian(packet.AsSpan(^4), Crc32.Of(packet.AsSpan(..^4)));
        return packet;
    }

    private void Hear(int sender, long sent, double now = 0, bool repeat = false) =>
        neighbourhood.Receive(sender == 1 ? 0 : 1, Message(sender, sent, repeat), now);

    private void Finish()
    {
        neighbourhood.Take();
        neighbourhood.Begin(new Tick(++step, 0));
    }
}
