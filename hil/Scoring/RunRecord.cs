using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>A finished run of the rig or a replay. Its size does not grow with the run's length.</summary>
internal sealed record RunRecord
{
    public required string Title { get; init; }

    public required RunSubject Subject { get; init; }

    public required long Steps { get; init; }

    /// <summary>The time of the first step, in seconds.</summary>
    public required double StartTime { get; init; }

    /// <summary>The time of the last step.</summary>
    public required double EndTime { get; init; }

    /// <summary>The steps at the start that <see cref="Errors"/> leaves out.</summary>
    public required long WarmUpSteps { get; init; }

    /// <summary>Exact over all agents and steps. The observers under test come first, then the filters beside them.</summary>
    public required IReadOnlyList<FleetErrors> Errors { get; init; }

    /// <summary>The same over the agents and steps that every estimator covers; null when they all cover the same.</summary>
    public IReadOnlyList<FleetErrors>? CommonErrors { get; init; }

    public IReadOnlyList<MissingEstimates> Missing { get; init; } = [];

    public required RunTrace Trace { get; init; }

    public IReadOnlyList<Verdict> Verdicts { get; init; } = [];

    public IReadOnlyList<FaultSpan> Faults { get; init; } = [];

    /// <summary>The agents that join or leave, each time as a span of no length.</summary>
    public IReadOnlyList<FaultSpan> Changes { get; init; } = [];

    /// <summary>One entry per directed link.</summary>
    public IReadOnlyList<LinkStatistics> Links { get; init; } = [];

    /// <summary>How the run was made, for a reader: ("plant", "simulated vehicle line"), ("seed", "1").</summary>
    public IReadOnlyList<(string Name, string Value)> Facts { get; init; } = [];

    /// <summary>
    /// In a closed loop: how the line held its spacing on the observers under test, then in the loops beside it.
    /// </summary>
    public IReadOnlyList<SpacingResult> Spacing { get; init; } = [];

    public FleetLayout Layout => Subject.Layout;

    public FleetSpec Spec => Layout.Spec;

    public bool Passed => Verdicts.All(verdict => verdict.Passed);
}

/// <summary>A fault on the time axis.</summary>
/// <param name="Label">As a reader sees it: "position outage".</param>
/// <param name="From">In seconds.</param>
/// <param name="To">In seconds, and no later than the end of the run.</param>
/// <param name="Agents">Those it strikes; empty for all.</param>
internal sealed record FaultSpan(string Label, double From, double To, IReadOnlyList<int> Agents)
{
    public string When => From == To ? $"at {From:0.###} s" : $"{From:0.###} to {To:0.###} s";
}
