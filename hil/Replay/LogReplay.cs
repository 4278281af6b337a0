using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Designs;
using EmbeddedObserver.Hil.Baselines;
using EmbeddedObserver.Hil.Fleets;
using EmbeddedObserver.Hil.Logs;
using EmbeddedObserver.Hil.Runs;
using EmbeddedObserver.Runtime.Nmea;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A finished replay.</summary>
/// <param name="Run">Its errors are empty without true states.</param>
/// <param name="Notes">What was skipped, moved or assumed in the logs.</param>
/// <param name="Noise">How the samples compare with the spec's noise figures.</param>
/// <param name="SampledShare">The share of the agents' own samples that were there.</param>
internal sealed record ReplayResult(RunRecord Run, IReadOnlyList<LogNote> Notes, IReadOnlyList<NoiseFit> Noise, double SampledShare);

/// <summary>Runs a design's generated observers on recorded logs, at the design's delay and over lossless links.</summary>
internal static class LogReplay
{
    /// <param name="design">The observers to run.</param>
    /// <param name="options">The logs and their columns.</param>
    /// <param name="estimates">Receives the estimates as CSV; null for none.</param>
    /// <param name="progress">Is told now and then which share of the log is done. It may throw to stop the replay.</param>
    public static ReplayResult Run(Design design, ReplayOptions options, Stream? estimates = null, Action<double>? progress = null)
    {
        var (spec, layout) = (design.Spec, new FleetLayout(design.Spec));
        var map = new ColumnMap(layout, options);
        using var log = Log.Open(new LogRequest
        {
            Channels = map.Channels,
            SampleTime = spec.SampleTime,
            TimeColumn = options.TimeColumn,
            TimeUnit = options.TimeUnit,
            Frame = options.Origin is var (latitude, longitude, heading) ? new LocalFrame(latitude, longitude, heading) : null,
            MaxGap = options.MaxGap,
            SkipUnreadable = options.SkipUnreadable,
        });
        var compiled = CompiledDesign.Compile(design);
        var fleet = new MemoryFleet(layout, compiled.CreateObserver, compiled.Describe);
        var baselines = KalmanBaselines.For(design, layout);
        var (start, duration) = (log.Start, log.End - log.Start);
        var warmUp = (long)Math.Round((options.WarmUp ?? Math.Min(2 * design.Certificate.SettlingTime, duration / 4)) / spec.SampleTime);
        var recorder = new RunRecorder(design, layout, fleet.Estimates, baselines.Filters, warmUp);
        var (noise, noTruth) = (new NoiseCheck(spec, baselines.Filters[^1]), new AgentTable(layout.Agents, layout.States));
        using var csv = estimates is null ? null : new EstimatesCsv(estimates, spec.Agent.States, spec.Agent.Outputs);
        var (steps, sinceStart, samples) = (0L, 0L, 0L);
        foreach (var step in log.Steps())
        {
            if (step.StartsOver)
            {
                fleet.Reset();
                baselines.Reset();
                sinceStart = 0;
            }

            map.Fill(step);
            fleet.Step(map.Samples);
            var isWarm = sinceStart++ >= warmUp;
            recorder.Add(map.Samples, isWarm || steps < warmUp ? map.Truth : noTruth);
            noise.Add(isWarm);
            samples += map.Samples.Y.Values.Length - map.Samples.Y.Values.AsSpan().Count(double.NaN);
            for (var agent = 1; csv is not null && agent <= layout.Agents; agent++)
            {
                csv.Add(step.Time, agent, fleet.ResultOf(agent));
            }

            if (steps++ % 256 == 0)
            {
                progress?.Invoke(duration > 0 ? (step.Time - start) / duration : 0);
            }
        }

        if (samples == 0)
        {
            throw new InputException($"{options.Logs[0]}: the columns of --output hold no values");
        }

        var run = recorder.Finish($"Replay of {string.Join(", ", options.Logs.Select(Path.GetFileName))}");
        return new ReplayResult(
            run with { Facts = [.. Facts(options), .. baselines.Facts] },
            [.. log.Notes, .. Omissions(design, options)],
            noise.Finish(),
            (double)samples / steps / map.Samples.Y.Values.Length);
    }

    private static IEnumerable<(string Name, string Value)> Facts(ReplayOptions options) =>
        from flag in ((string Name, IReadOnlyList<string> Values)[])[
            ("log", options.Logs), ("time", [options.TimeColumn]), ("outputs", options.Outputs), ("inputs", options.Inputs),
            ("ahead", options.Ahead), ("truth", options.Truth), ("links", ["simulated, lossless"])]
        where flag.Values.Count > 0
        select (flag.Name, string.Join("; ", flag.Values));

    private static IEnumerable<LogNote> Omissions(Design design, ReplayOptions options) =>
        design.Spec.RelativeSensing && options.Ahead.Count == 0
            ? [new LogNote(options.Logs[0], "no_relative_samples", 1, null, "the gains count on relative sensors, but no --ahead is given")]
            : [];
}
