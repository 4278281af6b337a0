using EmbeddedObserver.Hil.Replay.FixedGain;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A finished replay.</summary>
/// <param name="Run">Its errors are empty without true states.</param>
/// <param name="Notes">What was skipped, moved or assumed in the logs.</param>
/// <param name="Noise">How the samples compare with the spec's noise figures.</param>
/// <param name="SampledShare">The share of the agents' own samples that were there; NaN if no step expects one.</param>
internal sealed record ReplayResult(
    RunRecord Run, IReadOnlyList<LogNote> Notes, IReadOnlyList<NoiseFit> Noise, double SampledShare)
{
    /// <summary>For the Kalman observer, one entry for each sensor that has samples, and for the inputs.</summary>
    public IReadOnlyList<SampleCounts> Samples { get; init; } = [];

    /// <summary>Why the observers have failed on this log; null if they have not.</summary>
    public string? Failure => Notes.FirstOrDefault(note => note.Kind == ValidityCheck.Failure)?.Text;

    /// <summary>Whether a sensor was too slow or lost. No noise figure mends that, so the noise check would mislead.</summary>
    public bool IsOutsideCertificate => Notes.Any(note => note.Kind is "sensor_slow" or "relative_slow" or "output_lost");
}

/// <summary>What the nodes made of their own samples of one sensor.</summary>
/// <param name="Sensor">Its name.</param>
/// <param name="Samples">All that the log has from the first step on.</param>
/// <param name="Used">Those that went into the estimates.</param>
/// <param name="Gated">Those that the gate rejected.</param>
/// <param name="TooLate">Those older than the history when they arrived.</param>
/// <param name="UnknownId">Those of something that is neither a tracked agent nor a landmark.</param>
internal sealed record SampleCounts(string Sensor, long Samples, long Used, long Gated, long TooLate, long UnknownId)
{
    /// <summary>Those left out for another cause, which a note gives.</summary>
    public long Other => Samples - Used - Gated - TooLate - UnknownId;
}
