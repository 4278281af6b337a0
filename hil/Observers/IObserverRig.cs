using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers;

/// <summary>All of a run that depends on the kind of observer: its sensors, its fleet and its baselines.</summary>
internal interface IObserverRig
{
    World World { get; }

    /// <summary>The gaps that the sensors see in this step.</summary>
    GapMap Gaps { get; }

    /// <summary>Each agent alone, then the centralized filter unless the fleet is too large for it.</summary>
    IReadOnlyList<IFleetEstimator> Baselines { get; }

    /// <summary>For the run's record: why a baseline is absent, for one.</summary>
    IReadOnlyList<(string Name, string Value)> Facts { get; }

    /// <summary>The generated observers in memory, and what takes them through a step on the world's samples.</summary>
    (IFleetUnderTest Fleet, Action Step) InMemory();

    /// <param name="fleet">The observers under test.</param>
    /// <param name="ofInterest">The agents that the trace of a large fleet should keep.</param>
    void StartRecord(IFleetUnderTest fleet, IEnumerable<int> ofInterest);

    /// <summary>Takes the baselines through the step that the fleet has taken, and records them all.</summary>
    void Record();

    RunRecord FinishRecord();

    /// <summary>Drives a closed loop again with the same regulator, but on other states.</summary>
    IEnumerable<SpacingResult> DriveComparisons(CancellationToken cancellation);
}
