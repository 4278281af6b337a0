using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Clocks;

namespace EmbeddedObserver.Runtime.Tests.Kalman;

/// <summary>Truck 2 in lockstep from step 100. Times are passed in, so nothing here waits.</summary>
public class KalmanInboxTests
{
    private KalmanInbox inbox = null!;
    private Neighbourhood neighbourhood = null!;
    private long step;

    public KalmanInboxTests() => Start(isOpen: false);

    private bool Waits => neighbourhood.WaitsUntil(began: 5, due: 5) > 0;

    [Fact]
    public void A_message_is_held_for_the_delay_and_handed_over_by_sender()
    {
        Hear(3, 100);
        Hear(1, 100);

        Assert.Equal("103: 1@100 3@100", StepTo(110));
    }

    [Fact]
    public void Only_a_step_in_which_messages_are_due_waits_for_them()
    {
        var waited = new List<long>();
        for (; step < 150; StepTo(step + 1))
        {
            waited.AddRange(Waits ? [step] : []);
        }

        Assert.Equal([103, 113, 123], waited);
    }

    [Fact]
    public void A_late_message_joins_the_next_step_even_after_word_that_it_would_not_come()
    {
        Hear(3, 100);
        neighbourhood.Receive(0, MessagePacket.Empty(TestTruck.Definition.Fingerprint, 1, 100), 0);
        StepTo(103);
        Assert.False(Waits);
        Assert.Equal("103: 3@100", StepTo(108));

        Hear(1, 100);
        Hear(1, 100);
        Hear(3, 60);

        Assert.Equal("108: 1@100", StepTo(110));
        Assert.Equal("Accepted 2, Duplicate 1, Used 1", neighbourhood.Neighbours[0].Counters.Summary());
        Assert.Equal("Accepted 1, Stale 1, Used 1", neighbourhood.Neighbours[1].Counters.Summary());
    }

    [Fact]
    public void An_open_fleet_hears_newcomers_and_forgets_those_that_left()
    {
        Start(isOpen: true);
        Hear(70, 100);
        Hear(9, 100);
        Assert.Equal("103: 9@100 70@100", StepTo(110));
        Assert.Equal([70, 9], neighbourhood.Present.Select(neighbour => neighbour.Agent));

        for (; step < 500; StepTo(step + 10))
        {
            Hear(9, step);
        }

        Assert.Equal([9], neighbourhood.Present.Select(neighbour => neighbour.Agent));
    }

    [Fact]
    public void When_every_slot_is_in_use_a_newcomer_takes_that_of_an_agent_that_left()
    {
        Start(isOpen: true);
        for (var agent = 10; agent < 10 + KalmanInbox.OpenSlots; agent++)
        {
            Hear(agent, 100);
        }

        Assert.True(neighbourhood.SlotFor(5) < 0);
        StepTo(500);
        Hear(5, 500);

        Assert.Equal("503: 5@500", StepTo(510));
    }

    private void Start(bool isOpen)
    {
        var definition = TestTruck.Definition with { IsOpen = isOpen, ListensTo = isOpen ? [] : [1, 3] };
        var agent = new KalmanCode(definition, TestTruck.Shape, () => throw new InvalidOperationException()).Agent;
        inbox = new KalmanInbox(agent, TestTruck.Shape, isOpen, isLockstep: true);
        neighbourhood = new Neighbourhood(agent, inbox, new NodeOptions { Broker = new("unused", 1), Clock = ClockKind.Sensor });
        step = 100;
        neighbourhood.Begin(new Tick(step, 0, Restart: true));
    }

    private void Hear(int sender, long sent) => neighbourhood.Receive(
        inbox.IsOpen ? neighbourhood.SlotFor(sender) : sender / 2,
        MessagePacket.Write(new byte[64], TestTruck.Definition.Fingerprint, sender, (uint)sent, [1, 2, 3]), now: 0);

    /// <summary>What the steps before this one were handed.</summary>
    private string StepTo(long end)
    {
        var handed = new List<string>();
        while (step < end)
        {
            neighbourhood.Take();
            if (!inbox.Taken.IsEmpty)
            {
                handed.Add($"{step}: {string.Join(' ', inbox.Taken.ToArray().Select(one => $"{one.Sender}@{one.Step}"))}");
            }

            neighbourhood.Begin(new Tick(++step, 0));
        }

        return string.Join("; ", handed);
    }
}
