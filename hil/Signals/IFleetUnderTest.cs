namespace EmbeddedObserver.Hil.Signals;

/// <summary>The generated observers of a whole fleet, in memory or on devices.</summary>
internal interface IFleetUnderTest : IFleetEstimator
{
    /// <summary>What tables and legends call the observers under test.</summary>
    const string Title = "distributed";

    /// <summary>The last step's commands; NaN without a controller, and for an agent that did not answer.</summary>
    AgentTable Commands { get; }

    /// <summary>Per agent, from index 0, what became of the last step.</summary>
    Answer[] Answers { get; }

    IReadOnlyList<LinkStatistics> LinkStatistics();
}

internal enum Answer : byte
{
    Given,

    /// <summary>The scenario has switched the node off.</summary>
    Off,

    /// <summary>The broker through which the device would answer is down, or the rig itself was late.</summary>
    Excused,

    /// <summary>In lockstep: the device answered after its deadline.</summary>
    Late,

    /// <summary>In real time: the deadline passed, and the rig went on without an answer.</summary>
    Missed,
}
