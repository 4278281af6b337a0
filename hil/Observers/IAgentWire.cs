using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers;

/// <summary>Puts what the rig sends to one agent's node into bytes. A span that it gives holds until the next call.</summary>
internal interface IAgentWire : IDisposable
{
    AgentDefinition Agent { get; }

    /// <summary>The longest packet on the sensor's cable, either way.</summary>
    int MaxPacketLength { get; }

    /// <summary>Whether the samples must go through the broker for the run to be the same as in memory.</summary>
    bool NeedsBroker { get; }

    /// <summary>Takes the agent's share of a step's samples.</summary>
    void Load(long step, World world);

    /// <summary>Takes a step without samples, which still moves the node's clock.</summary>
    void LoadEmpty(long step, double time);

    /// <summary>What was taken last, for a serial line.</summary>
    ReadOnlySpan<byte> Packet();

    /// <summary>The same for the <c>sensor</c> topic.</summary>
    ReadOnlySpan<byte> Json();

    /// <summary>A message in this agent's name that holds nothing, so that a neighbour need not wait for the real one.</summary>
    byte[] EmptyMessage(long step);
}
