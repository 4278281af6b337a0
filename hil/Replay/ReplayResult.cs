using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A finished replay.</summary>
/// <param name="Run">Its errors are empty without true states.</param>
/// <param name="Notes">What was skipped, moved or assumed in the logs.</param>
/// <param name="Noise">How the samples compare with the spec's noise figures.</param>
/// <param name="SampledShare">The share of the agents' own samples that were there.</param>
internal sealed record ReplayResult(
    RunRecord Run, IReadOnlyList<LogNote> Notes, IReadOnlyList<NoiseFit> Noise, double SampledShare)
{
    /// <summary>Why the observers have failed on this log; null if they have not.</summary>
    public string? Failure => Notes.FirstOrDefault(note => note.Kind == ValidityCheck.Failure)?.Text;

    /// <summary>Whether a sensor was too slow or lost. No noise figure mends that, so the noise check would mislead.</summary>
    public bool IsOutsideCertificate => Notes.Any(note => note.Kind is "sensor_slow" or "relative_slow" or "output_lost");
}
