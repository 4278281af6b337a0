using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>
/// A node's inbox, shared between the link's thread and the step thread, and the rule for how long a step waits on it.
/// </summary>
internal sealed class Neighbourhood
{
    /// <summary>A message that leaps further than this, both from this node's step and from its sender's last, is wild.</summary>
    private const int LongestLeap = 32;

    /// <summary>However lively a neighbour is, no step waits longer than so many deadlines.</summary>
    private const int MostDeadlines = 10;

    private readonly object turn = new();
    private readonly Wakeup wake = new();
    private readonly ObserverShape shape;
    private readonly NeighbourInbox inbox;
    private readonly PacketCodec codec;
    private readonly double[] received;
    private readonly bool isLockstep;
    private readonly double deadline;
    private readonly double reach;
    private readonly int absentAfter;
    private uint? ownStep;

    public Neighbourhood(AgentDefinition agent, ObserverShape shape, NodeOptions options)
    {
        (this.shape, codec, received) = (shape, new PacketCodec(agent, shape), new double[shape.SlotLength]);
        (isLockstep, deadline, absentAfter) =
            (options.Clock == ClockKind.Sensor, options.DeadlineFor(agent.SampleTime), options.AbsentAfter);
        reach = Math.Max(2, deadline / agent.SampleTime);

        // In lockstep a neighbour may have been fed a long burst first. The ring is kept to about a million values.
        var lead = Math.Min(isLockstep ? 4000 : 1 / agent.SampleTime, (1 << 20) / (1 + shape.Neighbours * shape.SlotLength));
        inbox = new NeighbourInbox(agent, shape, (int)Math.Clamp(lead, 8, 4000));
        Neighbours = [.. agent.Neighbours.Select((number, slot) => new Neighbour(number, inbox.Counters[slot], shape.Outputs))];
    }

    /// <summary>By slot.</summary>
    public Neighbour[] Neighbours { get; }

    /// <summary>Takes what came on a neighbour's topic.</summary>
    public void Receive(int slot, ReadOnlySpan<byte> packet, double now)
    {
        var neighbour = Neighbours[slot];
        var message = default(NeighbourMessage);
        var outcome = PacketReader.Open(packet, out var reader);
        outcome = outcome == Outcome.Accepted ? codec.ReadMessageOf(neighbour.Agent, ref reader, received, out message) : outcome;
        lock (turn)
        {
            neighbour.LastRefusal = outcome == Outcome.Accepted ? null : neighbour.Counters.Count(outcome);
            if (outcome != Outcome.Accepted)
            {
                return;
            }

            // At age 0, NaN only says that the sender has no estimate yet.
            if (!message.IsRepeat && (reader.SawInfinity || (message.Age > 0 && !PacketWriter.AnyFinite(message.Prediction))))
            {
                neighbour.Counters.Count(Outcome.NonFinite);
            }

            Offer(neighbour, message, now);
        }

        wake.Set();
    }

    public void Begin(in Tick tick)
    {
        lock (turn)
        {
            if (tick.Restart)
            {
                if (ownStep is not null)
                {
                    inbox.Clear();
                }

                inbox.Start((uint)tick.Step);
                foreach (var neighbour in Neighbours)
                {
                    (neighbour.Misses, neighbour.LastStep) = (0, ownStep is null ? neighbour.LastStep : null);
                }
            }

            ownStep = (uint)tick.Step;
        }
    }

    /// <summary>Until when the step should wait for the messages that it lacks; in the past when it need not.</summary>
    /// <param name="began">When the step sent its own message.</param>
    /// <param name="due">When it could have begun.</param>
    public double WaitsUntil(double began, double due)
    {
        var until = double.NegativeInfinity;
        lock (turn)
        {
            for (var slot = 0; slot < Neighbours.Length; slot++)
            {
                // Messages come in order, so one that has been overtaken is lost.
                var neighbour = Neighbours[slot];
                if (inbox.Lacks(slot) && neighbour.Misses < absentAfter
                    && !(neighbour.LastStep is { } last && (int)(last - inbox.Due) > 0))
                {
                    // Counting from the sample's arrival makes a burst wait once for a silent neighbour, and not once a step.
                    var from = isLockstep ? Math.Max(neighbour.Misses == 0 ? began : due, neighbour.LastInReach) : began;
                    until = Math.Max(until, from + deadline);
                }
            }
        }

        return Math.Min(until, began + MostDeadlines * deadline);
    }

    /// <summary>Sleeps until that time, a message or <see cref="Interrupt"/>.</summary>
    public void Wait(double until) => wake.Wait(until);

    public void Interrupt() => wake.Set();

    /// <summary>Ends the step; see <see cref="NeighbourInbox.Take"/>.</summary>
    public void Take(uint ownAge, Span<double> slots, Span<long> ages)
    {
        lock (turn)
        {
            for (var slot = 0; slot < Neighbours.Length; slot++)
            {
                Neighbours[slot].Misses = inbox.Lacks(slot) ? Neighbours[slot].Misses + 1 : 0;
            }

            inbox.Take(ownAge, ages).CopyTo(slots);
        }
    }

    private void Offer(Neighbour neighbour, in NeighbourMessage message, double now)
    {
        var offset = (int)(message.Step - (ownStep ?? message.Step));
        var isWild = offset > LongestLeap && message.Step - neighbour.LastSent > LongestLeap;
        var outcome = isWild ? neighbour.Counters.Count(Outcome.Future) : inbox.Offer(message);
        (neighbour.LastHeard, neighbour.LastSent, neighbour.StepOffset) = (now, message.Step, offset);
        if (outcome != Outcome.Future && (ownStep is null || (int)(message.Step - inbox.Due) >= -reach))
        {
            (neighbour.LastStep, neighbour.LastInReach, neighbour.Misses) = (message.Step, now, 0);
        }

        if (!message.IsRepeat)
        {
            var isAstray = outcome is Outcome.Stale or Outcome.Future || (!isLockstep && offset > shape.DelaySteps + 2);
            neighbour.Astray = isAstray ? neighbour.Astray + 1 : 0;
            Sample.Merge(neighbour.Error, message.Error);
        }
    }
}
