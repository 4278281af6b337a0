using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A finished replay.</summary>
/// <param name="Run">Its errors are empty without true states.</param>
/// <param name="Notes">What was skipped, moved or assumed in the logs.</param>
/// <param name="Noise">How the samples compare with the spec's noise figures.</param>
/// <param name="SampledShare">The share of the agents' own samples that were there.</param>
internal sealed record ReplayResult(
    RunRecord Run, IReadOnlyList<LogNote> Notes, IReadOnlyList<NoiseFit> Noise, double SampledShare);
