using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>
/// Holds other agents' messages until their step, by neighbour slot. <see cref="Neighbourhood"/> calls it, one thread at a time.
/// </summary>
internal interface IInbox
{
    /// <summary>The link delay d.</summary>
    int DelaySteps { get; }

    /// <summary>The step k − d whose messages the current step needs.</summary>
    uint Due { get; }

    /// <summary>Messages leave in the steps that are multiples of this.</summary>
    int MessageSteps { get; }

    /// <summary>Whether messages are due in the current step.</summary>
    bool ExpectsMessages { get; }

    /// <summary>Whether agents join and leave. There are then more slots than the agent has neighbours at its start.</summary>
    bool IsOpen { get; }

    /// <summary>Per slot.</summary>
    Counters[] Counters { get; }

    /// <summary>Makes <paramref name="step"/> the observer's first. Messages that came before it are kept.</summary>
    void Start(long step);

    /// <summary>Forgets every message and the current step.</summary>
    void Clear();

    /// <summary>Reads a packet, which must be a sound message of this design from this sender.</summary>
    Outcome Read(int slot, int sender, ref PacketReader packet);

    /// <summary>Keeps the message that was read last, and counts what became of it.</summary>
    Outcome Hold(int slot, PacketHeader header);

    /// <summary>Whether this slot's message for the current step has yet to come.</summary>
    bool Lacks(int slot);

    /// <summary>Sets the current step's messages aside for the observer, and moves on to the next step.</summary>
    void Take();
}
