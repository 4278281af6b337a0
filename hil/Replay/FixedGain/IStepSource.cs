using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>One step of a log as fixed gains take it. The next step overwrites the tables.</summary>
/// <param name="Samples">For the observers, with the step's time.</param>
/// <param name="Measured">The same without those that only fill the steps between the rows of a slower log.</param>
/// <param name="Truth">NaN where it is not known.</param>
/// <param name="StartsOver">Whether a gap too long to step through lies before this step.</param>
internal readonly record struct FleetStep(FleetSamples Samples, FleetSamples Measured, AgentTable Truth, bool StartsOver);

/// <summary>A log on evenly spaced steps.</summary>
internal interface IStepSource : IDisposable
{
    /// <summary>The time of the first row, in seconds.</summary>
    double Start { get; }

    /// <summary>The time of the last row.</summary>
    double End { get; }

    /// <summary>Whether the samples of a step can differ from those that were measured.</summary>
    bool IsFilledIn { get; }

    /// <summary>What was skipped, moved or assumed; complete once the steps have been read to their end.</summary>
    IEnumerable<LogNote> Notes { get; }

    /// <summary>The time of an agent's last row, where rows have ids; otherwise infinite.</summary>
    double DepartureOf(int agent);

    IEnumerable<FleetStep> Steps();
}
