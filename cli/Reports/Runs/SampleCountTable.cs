using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>What became of a log's samples.</summary>
internal static class SampleCountTable
{
    /// <summary>A header, then a row per sensor.</summary>
    public static IEnumerable<IReadOnlyList<string>> Rows(IReadOnlyList<SampleCounts> sensors) => sensors
        .Select(counts => (IReadOnlyList<string>)
        [
            counts.Sensor,
            .. new[] { counts.Samples, counts.Used, counts.Gated, counts.TooLate, counts.UnknownId, counts.Other }
                .Select(count => $"{count:N0}"),
        ])
        .Prepend(["sensor", "samples", "used", "gated", "too late", "unknown id", "other"]);
}
