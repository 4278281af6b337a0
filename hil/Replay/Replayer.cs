using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Replay.FixedGain;
using EmbeddedObserver.Hil.Replay.Kalman;
using EmbeddedObserver.Hil.Replay.Maps;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>Where a replay writes its tables as CSV; null for one that is not wanted.</summary>
/// <param name="Estimates">A row per step and agent.</param>
/// <param name="Others">A row per step, agent and other agent that it tracks.</param>
/// <param name="Samples">The samples that the observers were given, as a sample table.</param>
internal sealed record ReplayStreams(Stream? Estimates = null, Stream? Others = null, Stream? Samples = null);

/// <summary>Runs a design's generated observers on recorded logs, whichever kind they are.</summary>
internal static class Replayer
{
    /// <summary>Every file that a replay would read, besides the design.</summary>
    public static IEnumerable<string> InputsOf(ObserverDesign design, ReplayOptions options)
    {
        if (options.MapFile is null)
        {
            var logs = options.Logs.Count == 1 ? options.FilesOf(design.Fleet.Graph.Agents).Distinct() : options.Logs;
            return logs.Concat(options.Dbc);
        }

        return LogMaps.Of(design is KalmanDesign kalman ? kalman.Spec : KalmanTwin.Of(design.AsFixedGain().Spec), options).Paths;
    }

    /// <param name="design">The observers to run.</param>
    /// <param name="options">The logs and their columns.</param>
    /// <param name="streams">Receive the results.</param>
    /// <param name="progress">Is told now and then which share of the log is done. It may throw to stop the replay.</param>
    public static ReplayResult Run(
        ObserverDesign design, ReplayOptions options, ReplayStreams streams, Action<double>? progress = null)
    {
        if (design is KalmanDesign kalman)
        {
            return KalmanReplay.Run(kalman, options, streams, progress);
        }

        var flag = streams.Others is not null ? "--others" : streams.Samples is not null ? "--samples" : options.KalmanFlag;
        return flag is null
            ? LogReplay.Run(design.AsFixedGain(), options, streams.Estimates, progress)
            : throw new InputException($"{flag} needs design.method = \"kalman\", but {design.Fleet.Source} has fixed gains");
    }
}
