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

    private readonly Lock turn = new();
    private readonly FleetLayout layout;
    private readonly bool isLockstep;
    private readonly RigBroker broker;
    private readonly IReadOnlyList<Station> stations;
    private readonly LinkTally tally;
    private readonly int[][] lags;
    private readonly long[] lastHeard;

    /// <summary>Per sender, the messages that are on their way, by the step in which they arrive.</summary>
    private readonly PriorityQueue<(int Link, byte[] Message), long>[] held;
    private long step = -1;

    public NeighbourRelay(Scenario scenario, RigBroker broker, IReadOnlyList<Station> stations)
    {
        (layout, isLockstep, this.broker, this.stations) =
            (scenario.Layout, scenario.Rig.Pacing == Pacing.Lockstep, broker, stations);
        tally = new LinkTally(layout);
        lags = [.. Enumerable.Range(0, History).Select(_ => new int[layout.Links])];
        lastHeard = [.. stations.Select(_ => -1L)];
        held = [.. stations.Select(_ => new PriorityQueue<(int, byte[]), long>())];
    }

    public IReadOnlyList<LinkStatistics> Statistics()
    {
        lock (turn)
        {
            return tally.ToList();
        }
    }

    /// <summary>Whether an agent's message of the current step has reached the broker.</summary>
    public bool HasHeard(int agent) => Volatile.Read(ref lastHeard[agent - 1]) == step;

    public void Begin(long number, Conditions conditions)
    {
        lock (turn)
        {
            step = number;
            conditions.Lag.CopyTo(lags[step % History], 0);
            var due = step - layout.Spec.DelaySteps;
            for (var link = 0; link < layout.Links; link++)
            {
                if (conditions.BrokerDown && !conditions.Down[layout.Neighbour(link) - 1])
                {
                    tally.Count(link, Conditions.Lost);
                }
                else if (isLockstep && due >= 0 && lags[due % History][link] > layout.Spec.DelaySteps)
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
                Route(layout.Reverse(outward), sender, sent, message);
            }

            // After the new message, so that one that was held has really been overtaken.
            while (held[sender - 1].TryPeek(out var late, out var arrival) && arrival <= step)
            {
                Deliver(late.Link, held[sender - 1].Dequeue().Message);
            }
        }
    }

    private void Route(int link, int sender, long sent, byte[] message)
    {
        var lag = lags[sent % History][link];
        tally.Count(link, isLockstep ? lag : Math.Max(lag, (int)(step - sent)));

        // A node stops waiting for a message that has been overtaken, so in lockstep one that is in time must keep its place.
        if (lag == 0 || (isLockstep && lag <= layout.Spec.DelaySteps))
        {
            Deliver(link, message);
        }
        else if (lag != Conditions.Lost)
        {
            held[sender - 1].Enqueue((link, message), sent + lag);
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
