using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>How a log's samples compare with the spec's noise figures, in words and as a table.</summary>
internal static class NoiseTable
{
    public static string Verdict(IReadOnlyList<NoiseFit> fits) => fits.Count == 0
        ? "The log is too short to judge the noise figures, which takes " +
          $"{NoiseFit.FewestSamples} samples of a sensor after the warm-up."
        : Findings(fits).Any() ? "The spec's noise figures do not fit this log; see 'eobs fit'."
        : fits.Any(fit => fit.AllowsForDrift)
            ? "The spec's noise figures fit this log's truth. They exceed the samples' scatter, as errors that drift need."
        : "The spec's noise figures fit this log.";

    public static IEnumerable<string> Findings(IReadOnlyList<NoiseFit> fits) =>
        fits.SelectMany(fit => fit.Findings.Select(finding => $"{fit.Name}: {finding}"));

    /// <summary>A header, then a row per kind of sensor.</summary>
    public static IEnumerable<IReadOnlyList<string>> Rows(IReadOnlyList<NoiseFit> fits)
    {
        var columns = fits.All(fit => double.IsNaN(fit.TrueError)) ? 5 : 6;
        return fits
            .Select(fit => (string[])
                [fit.Name, $"{fit.Samples:N0}", $"{fit.Rms:0.00}", $"{fit.Outliers:N0}", Figure.Of(fit.AssumedStd),
                    Figure.Of(fit.TrueError)])
            .Prepend(["sensor", "samples", "innovation / predicted", "outliers", "std in the spec", "RMS against the truth"])
            .Select(row => row[..columns]);
    }
}
