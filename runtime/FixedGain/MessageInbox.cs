using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Reads a node's messages into a <see cref="NeighbourInbox"/>, and keeps what each step takes from it.</summary>
internal sealed class MessageInbox : IInbox
{
    private readonly ObserverShape shape;
    private readonly NeighbourInbox inbox;
    private readonly PacketCodec codec;
    private readonly double[] received;
    private uint receivedAge;

    public MessageInbox(AgentDefinition agent, ObserverShape shape, bool isLockstep)
    {
        this.shape = shape;
        codec = new PacketCodec(agent, shape);
        received = new double[shape.SlotLength];
        Slots = new double[shape.Neighbours * shape.SlotLength];
        Ages = new long[shape.Neighbours];
        LastErrors = [.. agent.Neighbours.Select(_ => Enumerable.Repeat(double.NaN, shape.Outputs).ToArray())];

        // In lockstep a neighbour may have been fed a long burst first. The ring is kept to about a million values.
        var lead = Math.Min(isLockstep ? 4000 : 1 / agent.SampleTime, (1 << 20) / (1 + shape.Neighbours * shape.SlotLength));
        inbox = new NeighbourInbox(agent, shape, (int)Math.Clamp(lead, 8, 4000));
    }

    public int DelaySteps => shape.DelaySteps;

    public uint Due => inbox.Due;

    public int MessageSteps => 1;

    public bool ExpectsMessages => true;

    public bool IsOpen => false;

    public Counters[] Counters => inbox.Counters;

    /// <summary>The age in this agent's own message of the current step.</summary>
    public uint OwnAge { get; set; }

    /// <summary>What the last step took; see <see cref="NeighbourInbox.Take"/>.</summary>
    public double[] Slots { get; }

    /// <summary>Per slot, the sender's age; −1 where the slot is left out.</summary>
    public long[] Ages { get; }

    /// <summary>Per slot, the last output error that it sent for each output.</summary>
    public double[][] LastErrors { get; }

    public void Start(long step) => inbox.Start((uint)step);

    public void Clear() => inbox.Clear();

    public Outcome Read(int slot, int sender, ref PacketReader packet)
    {
        var outcome = codec.ReadMessageOf(sender, ref packet, received, out var message);
        receivedAge = message.Age;
        if (outcome != Outcome.Accepted || message.IsRepeat)
        {
            return outcome;
        }

        // At age 0, NaN only says that the sender has no estimate yet.
        if (packet.SawInfinity || (message.Age > 0 && !PacketWriter.AnyFinite(message.Prediction)))
        {
            Counters[slot].Count(Outcome.NonFinite);
        }

        TimedSample.Merge(LastErrors[slot], message.Error);
        return outcome;
    }

    public Outcome Hold(int slot, PacketHeader header) => inbox.Offer(new NeighbourMessage
    {
        Sender = header.Agent,
        Step = header.Step,
        Age = receivedAge,
        Prediction = received.AsSpan(0, shape.States),
        Error = received.AsSpan(shape.States, shape.Outputs),
        Relative = received.AsSpan(shape.States + shape.Outputs),
        IsRepeat = header.Flag,
    });

    public bool Lacks(int slot) => inbox.Lacks(slot);

    public void Take() => inbox.Take(OwnAge, Ages).CopyTo(Slots);
}
