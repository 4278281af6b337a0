using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Hil.Replay.Samples;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Tests.Replay;

/// <summary>Two cars with a position sensor and a radar, and ways to look at their logs without running a filter.</summary>
internal static class Cars
{
    public const string Text = """
        [agent]
        states = ["position", "speed"]
        inputs = ["demand"]
        dynamics = ["speed", "demand"]
        process_std = [0, 0.5]

        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1.5

        [[sensor]]
        name = "radar"
        measures = ["other.position - position"]
        std = 0.1

        [design]
        sample_time = 0.1

        [network]
        agents = 2
        topology = "line"

        """;

    public static KalmanSpec Spec { get; } = KalmanSpecReader.Parse(Text);

    public static KalmanSpec Open { get; } = KalmanSpecReader.Parse(Text.Replace("\"line\"", "\"open\""));

    public static SampleLog Log(KalmanSpec spec, ReplayOptions options) => SampleLog.Open(LogMaps.Of(spec, options), options);

    public static List<ReplayStep> Steps(KalmanSpec spec, ReplayOptions options)
    {
        using var log = Log(spec, options);
        return [.. new Timeline(log).Steps()];
    }

    /// <summary>Each sample as "step: agent sensor[>other] time values".</summary>
    public static List<string> Listed(KalmanSpec spec, ReplayOptions options) =>
    [
        .. from step in Steps(spec, options)
           from sample in step.Samples
           let sensor = sample.Header.Sensor < 0 ? "input" : spec.Sensors[sample.Header.Sensor].Name
           let other = sample.Header.Other == 0 ? "" : $">{sample.Header.Other}"
           let std = sample.Std.Length == 0 ? "" : $" ±{Numbers(sample.Std)}"
           select Invariant(
               $"{step.Number}: {sample.Header.Agent} {sensor}{other} {sample.Time:0.###} {Numbers(sample.Values)}{std}"),
    ];

    private static string Numbers(double[] values) => string.Join(',', values.Select(value => Invariant($"{value:G10}")));
}
