using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A finished replay.</summary>
/// <param name="Run">Its errors are empty without true states.</param>
/// <param name="Notes">What was skipped, moved or assumed in the logs.</param>
/// <param name="Noise">How the samples compare with the spec's noise figures.</param>
/// <param name="SampledShare">The share of the agents' own samples that were there.</param>
internal sealed record ReplayResult(
    RunRecord Run, IReadOnlyList<LogNote> Notes, IReadOnlyList<NoiseFit> Noise, double SampledShare);

/// <summary>Runs a design's generated observers on recorded logs, at the design's delay and over lossless links.</summary>
internal static class LogReplay
{
    private const int MostEdgesListed = 8;

    /// <param name="design">The observers to run.</param>
    /// <param name="options">The logs and their columns.</param>
    /// <param name="estimates">Receives the estimates as CSV; null for none.</param>
    /// <param name="progress">Is told now and then which share of the log is done. It may throw to stop the replay.</param>
    public static ReplayResult Run(
        FixedGainDesign design, ReplayOptions options, Stream? estimates = null, Action<double>? progress = null)
    {
        var layout = new FixedGainLayout(design.Spec);
        options = options.WithSheetPerAgent(layout.Agents);
        var map = new ColumnMap(layout, options);
        using var log = Log.Open(options.Request(map.Channels, design.Spec.SampleTime, layout.Agents));
        map.CheckPatterns(log);
        var departures = log.Departures();
        var compiled = CompiledDesign.Compile(design);
        var fleet = new MemoryFleet(layout, compiled.CreateObserver, compiled.Describe);
        var baselines = KalmanBaselines.For(design, layout);
        var (start, duration) = (log.Start, log.End - log.Start);
        var warmUp = (long)Math.Round(
            Math.Min(options.WarmUp ?? Math.Min(2 * design.Certificate.SettlingTime, duration / 4),
                1e12) / design.Spec.SampleTime);
        var recorder = new FixedGainRecorder(design, layout, fleet.Estimates, baselines.Filters, warmUp);

        // Interpolated samples would hide the noise, so they call for a filter that sees the measured ones alone.
        var (measured, judge) = log.IsFilledIn
            ? (new ColumnMap(layout, options), KalmanBaselines.For(design, layout))
            : (map, baselines);
        var (noise, runaway) = (new NoiseCheck(design.Spec, judge.Filters[^1]), new RunawayCheck(design, fleet));
        var noTruth = new AgentTable(layout.Agents, layout.States);
        using var csv = estimates is null
            ? null
            : new EstimatesCsv(estimates, design.Spec.Agent.States, design.Spec.Agent.Outputs);
        var (steps, sinceStart, samples, y) = (0L, 0L, 0L, measured.Samples.Y.Values);
        foreach (var step in log.Steps())
        {
            if (step.StartsOver)
            {
                fleet.Reset();
                baselines.Reset();
                judge.Reset();
                sinceStart = 0;
            }

            map.Fill(step.Time, step.Values);
            fleet.Step(map.Samples);
            var isWarm = sinceStart++ >= warmUp;
            recorder.Add(map.Samples, isWarm || steps < warmUp ? map.Truth : noTruth);
            if (measured != map)
            {
                measured.Fill(step.Time, step.Measured);
                judge.Filters[^1].Step(measured.Samples);
            }

            noise.Add(isWarm);
            runaway.Add(step.Time);
            samples += y.Length - y.AsSpan().Count(double.NaN);
            for (var agent = 1; csv is not null && agent <= layout.Agents; agent++)
            {
                var hasLeft = step.Time > departures[agent - 1] + design.Spec.SampleTime / 2;
                csv.Add(step.Time, agent, fleet.ResultOf(agent), hasLeft);
            }

            if (steps++ % 256 == 0)
            {
                progress?.Invoke(duration > 0 ? (step.Time - start) / duration : 0);
            }
        }

        var run =
            recorder.Finish($"Replay of {Path.GetFileName(options.Logs[0])}{(options.Logs.Count > 1 ? " and others" : "")}");
        return samples == 0
            ? throw new InputException($"{options.Logs[0]}: the columns of --output hold no values")
            : new ReplayResult(
            run with { Facts = [.. Facts(options), .. baselines.Facts] },
            [.. log.Notes, .. Omissions(design, options, [.. map.EdgesWithoutSamples(log)]), .. runaway.Notes(options.Logs[0])],
            noise.Finish(),
            (double)samples / steps / y.Length);
    }

    private static IEnumerable<(string Name, string Value)> Facts(ReplayOptions options) =>
        from flag in ((string Name, IReadOnlyList<string> Values)[])[
            ("log", options.Logs), ("time", [options.TimeColumn]), ("outputs", options.Outputs), ("inputs", options.Inputs),
            ("ahead", options.Ahead), ("relative", options.Relative), ("truth", options.Truth),
            ("sheets", options.Sheet is null ? [] : [options.Sheet]), ("links", ["simulated, lossless"])]
        where flag.Values.Count > 0
        select (flag.Name, string.Join("; ", flag.Values));

    private static IEnumerable<LogNote> Omissions(
        FixedGainDesign design, ReplayOptions options, List<(int Agent, int Neighbour, string Output)> edges)
    {
        if (design.Spec.RelativeSensing && options.Ahead.Count + options.Relative.Count == 0)
        {
            const string Text = "the gains count on relative sensors, but no --ahead is given, and no --relative";
            return [new LogNote(options.Logs[0], "no_relative_samples", 1, null, Text)];
        }

        return edges.GroupBy(edge => edge.Output, edge => (edge.Agent, edge.Neighbour)).Select(output =>
        {
            var (count, first) = (output.Count(), output.First());
            var listed = string.Join(", ", output.Take(MostEdgesListed).Select(edge => $"{edge.Agent}-{edge.Neighbour}"));
            var more = count > MostEdgesListed ? $" and {count - MostEdgesListed} more" : "";
            var text = $"{(count == 1 ? "edge" : "edges")} {listed}{more} had no relative sample of '{output.Key}', though the " +
                $"gains count on one; give a column as in --relative '{first.Agent}-{first.Neighbour}:COLUMN'";
            return new LogNote(options.Logs[0], "edges_without_samples", count, null, text);
        });
    }
}
