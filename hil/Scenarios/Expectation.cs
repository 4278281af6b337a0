namespace EmbeddedObserver.Hil.Scenarios;

internal enum Measure
{
    RmsError,
    WorstError,

    /// <summary>The RMS error over that of the uncoupled Kalman filters on the same samples.</summary>
    RmsOverUncoupled,

    /// <summary>The seconds after which the error stays within <see cref="Expectation.Band"/>.</summary>
    RecoveryTime,
    MissedDeadlines,

    /// <summary>The true gap from bumper to bumper, with a lower bound.</summary>
    SmallestGap,

    /// <summary>The RMS error over that of the centralized filter on the same samples.</summary>
    RmsOverCentralized,

    /// <summary>The mean of eᵀP⁻¹e over the number of states.</summary>
    Nees,

    /// <summary>The same, with a lower bound.</summary>
    NeesAtLeast,
}

/// <summary>A bound on one figure of a run.</summary>
/// <param name="Name">As verdicts show it, with the bound.</param>
/// <param name="Measure">The figure.</param>
/// <param name="Bound">The last value that passes.</param>
/// <param name="Window">The steps that count.</param>
/// <param name="Agents">The agents that count.</param>
internal sealed record Expectation(string Name, Measure Measure, double Bound, StepWindow Window, IReadOnlyList<int> Agents)
{
    /// <summary>Whether the error is that of a gap between two agents, and not that of a state.</summary>
    public bool OfGap { get; init; }

    /// <summary>The state, or several whose errors make one distance; for a gap, its output. From 0.</summary>
    public int[] Indices { get; init; } = [0];

    /// <summary>Whether an agent that joins counts only after a warm-up of its own.</summary>
    public bool AwaitsWarmUp { get; init; }

    public bool IsLowerBound => Measure is Measure.SmallestGap or Measure.NeesAtLeast;

    public double Band { get; init; }
}
