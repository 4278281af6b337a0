using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>
/// Counts the devices' neighbour messages and, where the scenario has link faults, passes each on, holds it or drops it. In
/// lockstep a receiver is given an empty message for one that will not come in time, which spares it a wait and leaves nothing
/// to the clock.
/// </summary>
internal sealed class NeighbourRelay
{
    /// <summary>A message that is older than this when it reaches the rig is dropped.</summary>
    private const int History = 64;

    /// <summary>The lag on a link to an agent that is not part of the fleet.</summary>
    private const int Unsent = -1;

    private readonly Lock turn = new();
    private readonly FleetLayout layout;
    private readonly bool isLockstep;
    private readonly RigBroker broker;
    private readonly IReadOnlyList<Station> stations;
    private readonly LinkTally tally;
    private readonly int[][] lags;
    private readonly long[] lastHeard;

    /// <summary>Per agent, the last step in which its node was off.</summary>
    private readonly long[] lastOff;

    /// <summary>Per sender, the messages that are on their way, by the step in which they arrive.</summary>
    private readonly PriorityQueue<(int Link, byte[] Message), (long Arrival, long Sent)>[] held;
    private long step = -1;

    public NeighbourRelay(Scenario scenario, RigBroker broker, IReadOnlyList<Station> stations)
    {
        (layout, isLockstep, this.broker, this.stations) =
            (scenario.Layout, scenario.Rig.Pacing == Pacing.Lockstep, broker, stations);
        tally = new LinkTally(layout);
        lags = [.. Enumerable.Range(0, History + layout.Spec.DelaySteps).Select(_ => new int[layout.Links])];
        lastHeard = [.. stations.Select(_ => -1L)];
        held = [.. stations.Select(_ => new PriorityQueue<(int, byte[]), (long, long)>())];
        lastOff = [.. stations.Select(_ => -1L)];
    }

    public IReadOnlyList<LinkStatistics> Statistics()
    {
        lock (turn)
        {
            return tally.ToList();
        }
    }

    /// <summary>Whether the last message that an agent was due to send has reached the broker.</summary>
    public bool HasHeard(int agent) => Volatile.Read(ref lastHeard[agent - 1]) == step - step % layout.MessageSteps;

    public void Begin(long number, Conditions conditions)
    {
        lock (turn)
        {
            step = number;
            NoteConditions(conditions);
            for (var sender = 1; layout.UsesLateMessages && sender <= layout.Agents; sender++)
            {
                Release(sender);
            }

            var due = step - layout.Spec.DelaySteps;
            var isDue = isLockstep && due >= 0 && due % layout.MessageSteps == 0;
            for (var link = 0; link < layout.Links; link++)
            {
                if (conditions.BrokerDown && !conditions.Down[layout.Neighbour(link) - 1])
                {
                    CountUnheard(link);
                }
                else if (isDue && LagsOf(due)[link] > layout.Spec.DelaySteps)
                {
                    SendEmpty(link, due);
                }
            }
        }
    }

    /// <summary>Tells the owner of a link that the message of a step will not come.</summary>
    public void SendEmpty(int link, long number) => Deliver(link, stations[layout.Neighbour(link) - 1].EmptyMessage(number));

    /// <summary>Takes what an agent has published on its <c>error</c> topic.</summary>
    public void Receive(int sender, ReadOnlySpan<byte> packet)
    {
        if (PacketReader.Open(packet, out var reader) != Outcome.Accepted)
        {
            return;
        }

        lock (turn)
        {
            var sent = (long)reader.Header.Step;
            if (sent <= lastHeard[sender - 1] || sent > step || sent <= step - History)
            {
                return;
            }

            lastHeard[sender - 1] = sent;
            var message = packet.ToArray();
            for (int outward = layout.FirstLink(sender), end = outward + layout.Degree(sender); outward < end; outward++)
            {
                Route(layout.Reverse(outward), sent, message);
            }

            // After the new message, so that one that was held has really been overtaken.
            Release(sender);
        }
    }

    private int[] LagsOf(long number) => lags[number % lags.Length];

    private void NoteConditions(Conditions conditions)
    {
        var now = LagsOf(step);
        conditions.Lag.CopyTo(now, 0);
        for (var link = 0; layout.IsOpen && link < layout.Links; link++)
        {
            now[link] = conditions.Absent[layout.Owner(link) - 1] ? Unsent
                : conditions.Absent[layout.Neighbour(link) - 1] ? Conditions.Lost
                : now[link];
        }

        for (var index = 0; index < lastOff.Length; index++)
        {
            lastOff[index] = conditions.Down[index] ? step : lastOff[index];
        }
    }

    private void CountUnheard(int link)
    {
        if (step % layout.MessageSteps == 0 && LagsOf(step)[link] != Unsent)
        {
            tally.Count(link, Conditions.Lost);
        }
    }

    private void Route(int link, long sent, byte[] message)
    {
        var lag = LagsOf(sent)[link];
        if (lag == Unsent)
        {
            return;
        }

        tally.Count(link, isLockstep ? lag : Math.Max(lag, (int)(step - sent)));
        var delay = layout.Spec.DelaySteps;
        if (isLockstep && lag <= delay)
        {
            // A node stops waiting for a message that has been overtaken, so one that is in time must keep its place. Where
            // late ones are used too, it must not pass those that are read before it.
            lag = layout.UsesLateMessages ? delay : 0;
        }

        if (lag == 0)
        {
            Deliver(link, message);
        }
        else if (lag != Conditions.Lost)
        {
            held[layout.Neighbour(link) - 1].Enqueue((link, message), (sent + lag, sent));
        }
    }

    private void Release(int sender)
    {
        while (held[sender - 1].TryPeek(out var late, out var when) && when.Arrival <= step)
        {
            held[sender - 1].Dequeue();

            // A node does not hear what was sent before it started.
            if (when.Sent > lastOff[layout.Owner(late.Link) - 1])
            {
                Deliver(late.Link, late.Message);
            }
        }
    }

    private void Deliver(int link, byte[] message)
    {
        if (broker.Withholds)
        {
            broker.Deliver(stations[layout.Owner(link) - 1].Topics, stations[layout.Neighbour(link) - 1].Topics, message);
        }
    }
}
