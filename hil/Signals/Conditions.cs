namespace EmbeddedObserver.Hil.Signals;

/// <summary>How a fleet's nodes and links fare in one step. It starts with all of them sound.</summary>
internal sealed class Conditions(FleetLayout layout)
{
    /// <summary>The lag of a message that never arrives.</summary>
    public const int Lost = int.MaxValue;

    /// <summary>Per link, after how many steps this step's message from the link's neighbour reaches the link's owner.</summary>
    public int[] Lag { get; } = new int[layout.Links];

    /// <summary>Per agent, from index 0: whether its node is switched off.</summary>
    public bool[] Down { get; } = new bool[layout.Agents];

    /// <summary>Per agent, from index 0: whether it is yet to join, or has left. Its node is then off too.</summary>
    public bool[] Absent { get; } = new bool[layout.Agents];

    /// <summary>
    /// Per agent, from index 0: negative while its sample frame is sound, or else where, from 0 to 1, a bit is flipped.
    /// </summary>
    public double[] Corruption { get; } = [.. Enumerable.Repeat(-1.0, layout.Agents)];

    /// <summary>Per agent, from index 0: whether this step's reference fails to reach it.</summary>
    public bool[] ReferenceLost { get; } = new bool[layout.Agents];

    public bool BrokerDown { get; set; }

    public void SetPresent(int agent, bool isPresent) => Absent[agent - 1] = Down[agent - 1] = !isPresent;

    /// <summary>Whether this step's message on a link is there when the design's delay has passed.</summary>
    public bool InTime(int link) => Lag[link] <= layout.Spec.DelaySteps;
}
