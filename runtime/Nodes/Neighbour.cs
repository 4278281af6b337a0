using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>What a node has seen of one neighbour. <see cref="Neighbourhood"/> writes it; the status reads it.</summary>
internal sealed class Neighbour(int agent, Counters counters, int slot = 0)
{
    /// <summary>0 for a free slot of an open fleet.</summary>
    public int Agent => agent;

    public int Slot => slot;

    public Counters Counters => counters;

    /// <summary>When its last sound message came, whatever the step; NaN before the first.</summary>
    public double LastHeard { get; set; } = double.NaN;

    /// <summary>The step of that message.</summary>
    public uint LastSent { get; set; }

    /// <summary>That step, less this node's at the time.</summary>
    public int StepOffset { get; set; }

    /// <summary>When it last sent a step near enough to this node's to be worth waiting for.</summary>
    public double LastInReach { get; set; } = double.NegativeInfinity;

    /// <summary>That step.</summary>
    public uint? LastStep { get; set; }

    /// <summary>The steps that have lacked its message since then.</summary>
    public long Misses { get; set; }

    /// <summary>How many of its messages in a row were too far from this node's step.</summary>
    public long Astray { get; set; }

    /// <summary>Why its last message could not be read; null when it could.</summary>
    public Outcome? LastRefusal { get; set; }
}
