namespace EmbeddedObserver.Hil;

/// <summary>The outcome of one expectation.</summary>
/// <param name="Name">What was expected: "RMS error of position ≤ 0.42".</param>
/// <param name="Passed">Whether it held.</param>
/// <param name="Detail">What was found: "0.391".</param>
/// <param name="Measured">The figure that was judged, where there is one.</param>
/// <param name="Bound">What it was judged against.</param>
public sealed record Verdict(string Name, bool Passed, string Detail, double? Measured = null, double? Bound = null);
