using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>Runs a design's generated observers on recorded logs, at the design's delay and over lossless links.</summary>
internal static class LogReplay
{
    /// <param name="design">The observers to run.</param>
    /// <param name="options">The logs and their columns.</param>
    /// <param name="estimates">Receives the estimates as CSV; null for none.</param>
    /// <param name="progress">Is told now and then which share of the log is done. It may throw to stop the replay.</param>
    public static ReplayResult Run(
        FixedGainDesign design, ReplayOptions options, Stream? estimates = null, Action<double>? progress = null)
    {
        var compiling = Task.Run(() => CompiledDesign.Compile(design));
        var layout = new FixedGainLayout(design.Spec);
        var hasFlags = options.MapFile is null && (options.NamesSensorColumns || options.Inputs.Count > 0);
        options = hasFlags ? options.WithSheetPerAgent(layout.Agents) : options;
        using IStepSource log = hasFlags ? new ColumnSteps(layout, options) : new MappedSteps(layout, options);
        var logSteps = log.Steps();
        var compiled = compiling.GetAwaiter().GetResult();
        var fleet = new MemoryFleet(layout, compiled.CreateObserver, compiled.Describe);

        // Without a truth, only the filter that judges the noise figures is of use.
        var baselines = KalmanBaselines.For(design, layout);
        baselines = hasFlags && options.Truth.Count == 0 ? baselines with { Filters = [baselines.Filters[^1]] } : baselines;
        var (start, duration) = (log.Start, log.End - log.Start);
        var warmUp = (long)Math.Round(
            Math.Min(options.WarmUp ?? Math.Min(2 * design.Certificate.SettlingTime, duration / 4),
                1e12) / design.Spec.SampleTime);
        var recorder = new FixedGainRecorder(design, layout, fleet.Estimates, baselines.Filters, warmUp);

        // Interpolated samples would hide the noise, so they call for a filter that sees the measured ones alone.
        var judge = log.IsFilledIn ? KalmanBaselines.For(design, layout) : baselines;
        var noise = new NoiseCheck(layout, judge.Filters[^1]);
        var validity = new ValidityCheck(design, fleet, [.. Enumerable.Range(1, layout.Agents).Select(log.DepartureOf)]);
        var unused = new UnusedSamples(design, fleet);
        var noTruth = new AgentTable(layout.Agents, layout.States);
        using var csv = estimates is null
            ? null
            : new EstimatesCsv(estimates, design.Spec.Agent.States, design.Spec.Agent.Outputs);
        var (steps, sinceStart, samples) = (0L, 0L, 0L);
        foreach (var step in logSteps)
        {
            if (step.StartsOver)
            {
                fleet.Reset();
                baselines.Reset();
                judge.Reset();
                sinceStart = 0;
            }

            var (time, y) = (step.Samples.Time, step.Measured.Y.Values);
            fleet.Step(step.Samples);
            var isWarm = sinceStart++ >= warmUp;
            recorder.Add(step.Samples, isWarm || steps < warmUp ? step.Truth : noTruth);
            if (log.IsFilledIn)
            {
                judge.Filters[^1].Step(step.Measured);
            }

            noise.Add(step.Measured, step.Truth, isWarm);
            validity.Add(time);
            unused.Add(step.Samples);
            samples += y.Length - y.AsSpan().Count(double.NaN);
            for (var agent = 1; csv is not null && agent <= layout.Agents; agent++)
            {
                var hasLeft = time > log.DepartureOf(agent) + design.Spec.SampleTime / 2;
                csv.Add(time, agent, fleet.ResultOf(agent), hasLeft);
            }

            if (steps++ % 256 == 0)
            {
                progress?.Invoke(duration > 0 ? (time - start) / duration : 0);
            }
        }

        return samples == 0
            ? throw new InputException($"{options.Logs[0]}: the columns of {(hasFlags ? "--output" : "y")} hold no values")
            : new ReplayResult(
            recorder.Finish(options.Title) with { Facts = [.. options.Facts, .. baselines.Facts] },
            [.. log.Notes, .. unused.Notes(options.Logs[0]), .. validity.Notes(options.Logs[0])],
            noise.Finish(),
            (double)samples / steps / (layout.Agents * layout.Outputs));
    }
}
