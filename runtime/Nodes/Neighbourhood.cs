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
    private readonly IInbox inbox;
    private readonly bool isLockstep;
    private readonly double deadline;
    private readonly double reach;
    private readonly double departedAfter;
    private readonly int absentAfter;
    private uint? ownStep;

    public Neighbourhood(AgentDefinition agent, IInbox inbox, NodeOptions options)
    {
        this.inbox = inbox;
        (isLockstep, deadline, absentAfter) =
            (options.Clock == ClockKind.Sensor, options.DeadlineFor(agent.SampleTime), options.AbsentAfter);
        reach = Math.Max(2 * inbox.MessageSteps, deadline / agent.SampleTime);
        departedAfter = Math.Max(3, NodeSurvey.QuietSteps(agent.SampleTime) / inbox.MessageSteps);
        Neighbours =
            [.. inbox.Counters.Select(
                (counters, slot) => new Neighbour(agent.Neighbours.ElementAtOrDefault(slot), counters, slot))];
    }

    /// <summary>By slot.</summary>
    public Neighbour[] Neighbours { get; }

    /// <summary>Those that the status speaks of: all of a fixed fleet, and of an open one those that are being heard.</summary>
    public IEnumerable<Neighbour> Present => inbox.IsOpen ? Neighbours.Where(neighbour => !HasLeft(neighbour)) : Neighbours;

    /// <summary>In an open fleet, the slot of a sender, which a newcomer is given now; negative when all are in use.</summary>
    public int SlotFor(int sender)
    {
        lock (turn)
        {
            var free = -1;
            foreach (var neighbour in Neighbours)
            {
                if (neighbour.Agent == sender)
                {
                    return neighbour.Slot;
                }

                // A slot that was never used is better than that of an agent which may come back.
                var isBetter = neighbour.Agent == 0
                    ? free < 0 || Neighbours[free].Agent != 0
                    : free < 0 && neighbour.Misses > departedAfter;
                free = isBetter ? neighbour.Slot : free;
            }

            if (free >= 0)
            {
                inbox.Counters[free].Reset();
                Neighbours[free] = new Neighbour(sender, inbox.Counters[free], free);
            }

            return free;
        }
    }

    /// <summary>Takes what came on a neighbour's topic.</summary>
    public void Receive(int slot, ReadOnlySpan<byte> packet, double now)
    {
        var neighbour = Neighbours[slot];
        var outcome = PacketReader.Open(packet, out var reader);
        lock (turn)
        {
            outcome = outcome == Outcome.Accepted ? inbox.Read(slot, neighbour.Agent, ref reader) : outcome;
            neighbour.LastRefusal = outcome == Outcome.Accepted ? null : neighbour.Counters.Count(outcome);
            if (outcome != Outcome.Accepted)
            {
                return;
            }

            Offer(slot, reader.Header, now);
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

                inbox.Start(tick.Step);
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
                if (neighbour.Agent != 0 && neighbour.Misses < absentAfter && inbox.Lacks(slot)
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

    /// <summary>Ends the step; see <see cref="IInbox.Take"/>.</summary>
    public void Take()
    {
        lock (turn)
        {
            for (var slot = 0; inbox.ExpectsMessages && slot < Neighbours.Length; slot++)
            {
                Neighbours[slot].Misses = inbox.Lacks(slot) ? Neighbours[slot].Misses + 1 : 0;
            }

            inbox.Take();
        }
    }

    private bool HasLeft(Neighbour neighbour) =>
        (double.IsNaN(neighbour.LastHeard) && neighbour.LastRefusal is null) || neighbour.Misses > departedAfter;

    private void Offer(int slot, PacketHeader message, double now)
    {
        var neighbour = Neighbours[slot];
        var offset = (int)(message.Step - (ownStep ?? message.Step));
        var leap = LongestLeap * inbox.MessageSteps;
        var isWild = offset > leap && message.Step - neighbour.LastSent > leap;
        var outcome = isWild ? neighbour.Counters.Count(Outcome.Future) : inbox.Hold(slot, message);
        (neighbour.LastHeard, neighbour.LastSent, neighbour.StepOffset) = (now, message.Step, offset);
        if (outcome != Outcome.Future && (ownStep is null || (int)(message.Step - inbox.Due) >= -reach))
        {
            (neighbour.LastStep, neighbour.LastInReach, neighbour.Misses) = (message.Step, now, 0);
        }

        var isRepeat = message.Flag;
        if (!isRepeat)
        {
            var isAstray = outcome is Outcome.Stale or Outcome.Future || (!isLockstep && offset > inbox.DelaySteps + 2);
            neighbour.Astray = isAstray ? neighbour.Astray + 1 : 0;
        }
    }
}
