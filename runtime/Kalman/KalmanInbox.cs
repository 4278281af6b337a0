using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>
/// Holds the messages of the agents in a node's window. That of step s is handed over in step s + d, or as soon after as it
/// comes, since its samples are used at their own times. Only the link's thread allocates, and only to reach a new height.
/// </summary>
internal sealed class KalmanInbox : IInbox
{
    /// <summary>So many agents of an open fleet can be heard at a time.</summary>
    public const int OpenSlots = 256;

    private const int MostHeldMessages = 4096;
    private const int MostHeldBytes = 64 << 20;

    private readonly AgentDefinition agent;
    private readonly KalmanShape shape;
    private readonly int lead;
    private readonly int mostHeld;
    private readonly List<HeldMessage>[] held;
    private readonly uint?[] lastWithBody;
    private readonly Stack<HeldMessage> spare = new();
    private HeldMessage[] taken = [];
    private int takenCount;
    private HeldMessage incoming = new();
    private int created = 1;
    private long? due;
    private int stepsBeforeFirstDue;

    public KalmanInbox(AgentDefinition agent, KalmanShape shape, bool isOpen, bool isLockstep)
    {
        this.agent = agent;
        this.shape = shape;
        IsOpen = isOpen;
        var slots = isOpen ? Math.Max(OpenSlots, agent.Neighbours.Count) : agent.Neighbours.Count;
        held = [.. Enumerable.Range(0, slots).Select(_ => new List<HeldMessage>())];
        lastWithBody = new uint?[slots];
        Counters = [.. held.Select(_ => new Counters())];
        mostHeld = Math.Clamp(MostHeldBytes / (1 + (1 + shape.MaxOthers) * shape.MaxMessageBytes), 64, MostHeldMessages);

        // In lockstep a neighbour may have been fed a long burst first.
        lead = isLockstep ? mostHeld * shape.MessageSteps : (int)Math.Clamp(1 / agent.SampleTime, 8, 4000);
    }

    public int DelaySteps => shape.DelaySteps;

    public uint Due => (uint)due.GetValueOrDefault();

    public int MessageSteps => shape.MessageSteps;

    public bool ExpectsMessages => stepsBeforeFirstDue == 0 && due % shape.MessageSteps == 0;

    public bool IsOpen { get; }

    public Counters[] Counters { get; }

    /// <summary>The current step's messages, by sender and then in the order of their arrival.</summary>
    public ReadOnlySpan<HeldMessage> Taken => taken.AsSpan(0, takenCount);

    public void Start(long step)
    {
        due = step - shape.DelaySteps;
        stepsBeforeFirstDue = shape.DelaySteps;
    }

    public void Clear()
    {
        foreach (var messages in held)
        {
            messages.ForEach(spare.Push);
            messages.Clear();
        }

        Array.Clear(lastWithBody);
        due = null;
    }

    public Outcome Read(int slot, int sender, ref PacketReader packet)
    {
        var outcome = MessagePacket.Check(packet, agent.Fingerprint, sender, shape);
        if (outcome == Outcome.Accepted)
        {
            incoming.Set(sender, packet.Header.Step, packet.Bytes(packet.Remaining));
            incoming.Slot = slot;
        }

        return outcome;
    }

    public Outcome Hold(int slot, PacketHeader header)
    {
        var ahead = due is null ? 0 : (int)(header.Step - Due);
        var outcome = lastWithBody[slot] == header.Step ? Outcome.Duplicate
            : ahead + shape.HistorySteps < shape.DelaySteps ? Outcome.Stale
            : ahead > shape.DelaySteps + lead ? Outcome.Future
            : Outcome.Accepted;
        if (outcome == Outcome.Accepted)
        {
            Keep(slot);
        }

        var isRepeat = header.Flag;
        return isRepeat && outcome != Outcome.Accepted ? outcome : Counters[slot].Count(outcome);
    }

    public bool Lacks(int slot)
    {
        foreach (var message in held[slot])
        {
            if (message.Step == Due)
            {
                return false;
            }
        }

        return ExpectsMessages;
    }

    public void Take()
    {
        foreach (var message in Taken)
        {
            Counters[message.Slot].Count(OutcomeOf(message));
            spare.Push(message);
        }

        takenCount = 0;
        for (var slot = 0; slot < held.Length; slot++)
        {
            if (Lacks(slot))
            {
                Counters[slot].Count(Outcome.Missing);
            }

            TakeDue(held[slot]);
        }

        due++;
        stepsBeforeFirstDue = Math.Max(0, stepsBeforeFirstDue - 1);
    }

    private static Outcome OutcomeOf(HeldMessage message) => message.Outcome switch
    {
        MessageOutcome.TooLate => Outcome.Stale,
        MessageOutcome.Future => Outcome.Future,
        MessageOutcome.Duplicate => Outcome.Duplicate,
        MessageOutcome.Malformed => Outcome.Malformed,
        MessageOutcome.NotTracked => Outcome.Stranger,
        _ => Outcome.Used,
    };

    private void Keep(int slot)
    {
        // Before the node's first step nothing is taken, and the newest messages are the ones that it will want.
        if (held[slot].Count == mostHeld)
        {
            Counters[slot].Count(Outcome.Overflow);
            spare.Push(held[slot][0]);
            held[slot].RemoveAt(0);
        }

        lastWithBody[slot] = incoming.Body.IsEmpty ? lastWithBody[slot] : incoming.Step;
        held[slot].Add(incoming);
        if (spare.TryPop(out var reused))
        {
            incoming = reused;
            return;
        }

        // The lists that the step thread fills grow here, so that it never allocates.
        incoming = new HeldMessage();
        created++;
        spare.EnsureCapacity(created);
        if (taken.Length < created)
        {
            // The step thread may be reading the old array, which keeps its content.
            taken = [.. taken, .. new HeldMessage[created]];
        }
    }

    private void TakeDue(List<HeldMessage> messages)
    {
        var kept = 0;
        for (var index = 0; index < messages.Count; index++)
        {
            var message = messages[index];
            var ahead = (int)(message.Step - Due);
            if (ahead > 0 && ahead <= shape.DelaySteps + lead)
            {
                messages[kept++] = message;
            }
            else if (ahead > 0 || message.Body.IsEmpty)
            {
                spare.Push(message);
            }
            else
            {
                InsertBySender(message);
            }
        }

        messages.RemoveRange(kept, messages.Count - kept);
    }

    private void InsertBySender(HeldMessage message)
    {
        var place = takenCount++;
        for (; place > 0 && taken[place - 1].Sender > message.Sender; place--)
        {
            taken[place] = taken[place - 1];
        }

        taken[place] = message;
    }
}
