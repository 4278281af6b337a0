using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Runs a Kalman design's generated observers on a log's samples, each at its time and over lossless links.</summary>
internal sealed class KalmanReplay
{
    private readonly KalmanDesign design;
    private readonly SampleLog log;
    private readonly KalmanLayout layout;
    private readonly Timeline timeline;
    private readonly Attendance attendance;
    private readonly StepFeeder feeder;
    private readonly KalmanFleet fleet;

    /// <summary>Null without a truth to compare them by.</summary>
    private readonly KalmanComparisons? baselines;

    private KalmanReplay(KalmanDesign design, SampleLog log, LateSensors late)
    {
        this.design = design;
        this.log = log;
        timeline = new Timeline(log);
        attendance = new Attendance(log);

        // The design's regulator never drove the recorded agents, unless the log has the references that it followed.
        var spec = attendance.HasReferences ? log.Spec : log.Spec with { Controller = null };
        var running = spec == design.Spec ? design : new KalmanDesign(spec);
        var code = CompiledKalman.Compile(running);
        var start = log.Map.StartStd is { } std ? new TruthStart(code, std) : null;
        layout = new KalmanLayout(running.Spec);
        feeder = new StepFeeder(layout, attendance, start, late.LatenciesIn(running.Spec));

        // Each kind of filter is compiled when it is first made, which takes longer than a short replay.
        var comparing = Task.Run(() =>
            log.Map.HasTruth && layout.Agents > 1 ? new KalmanComparisons(layout, code, feeder.Conditions) : null);
        fleet = new KalmanFleet(layout, agent => code.Create(agent), feeder.Conditions);
        baselines = comparing.GetAwaiter().GetResult();
    }

    /// <inheritdoc cref="Replayer.Run"/>
    public static ReplayResult Run(KalmanDesign design, ReplayOptions options, ReplayStreams streams, Action<double>? progress)
    {
        var late = new LateSensors(design.Spec, options.LateSensors);
        using var log = SampleLog.Open(LogMaps.Of(design.Spec, options), options);
        return new KalmanReplay(design, log, late).Run(options, streams, progress);
    }

    /// <summary>None after a start at the truth; else 100 steps or ten samples of the slowest sensor, up to a quarter.</summary>
    public static long WarmUpSteps(SampleLog log, ReplayOptions options)
    {
        var spec = log.Spec;
        var settling = Math.Max(100 * spec.SampleTime, 10 / spec.Sensors.Min(sensor => sensor.Rate));
        var seconds = options.WarmUp ?? (log.Map.StartStd is null ? Math.Min(settling, (log.End - log.Start) / 4) : 0);
        return (long)Math.Round(Math.Min(seconds / spec.SampleTime, 1e15));
    }

    private ReplayResult Run(ReplayOptions options, ReplayStreams streams, Action<double>? progress)
    {
        var warmUp = WarmUpSteps(log, options);
        var recorder = new RunRecorder(KalmanSubject.Of(design, layout), [fleet, .. baselines?.Filters ?? []], warmUp);
        var (account, sensors) = (new SampleAccount(log, fleet), new SensorCheck(layout, fleet, timeline.Truth));
        var validity = new InvalidSteps(fleet, warmUp);
        var (noTruth, noInputs) = (new AgentTable(layout.Agents, layout.States), new AgentTable(layout.Agents, layout.Inputs));
        using var files = new EstimateFiles(fleet, log.Roster, streams);
        using var export = streams.Samples is null ? null : new SampleExport(log.Roster, streams.Samples);
        var (steps, sinceStart) = (0L, 0L);
        foreach (var step in timeline.Steps())
        {
            Take(step);
            sinceStart = step.IsStart ? 0 : sinceStart + 1;
            var (time, isWarm) = (step.Number * layout.Spec.SampleTime, sinceStart >= warmUp);
            recorder.Add(time, isWarm || steps < warmUp ? OfThosePresent(step.Truth) : noTruth, noInputs);
            account.Add(feeder.Samples);
            sensors.Add(feeder.Samples, isWarm);
            validity.Add();
            files.Add(time);
            export?.Add(step, feeder.Samples);
            if (steps++ % 256 == 0)
            {
                progress?.Invoke(log.End > log.Start ? Math.Clamp((time - log.Start) / (log.End - log.Start), 0, 1) : 0);
            }
        }

        var counts = account.Counts();
        if (counts.All(sensor => sensor.Sensor == SensorSpec.InputName))
        {
            var causes = string.Concat(log.Notes.Select(note => $"\n{note}"));
            throw new InputException($"{log.Map.Name}: holds no value of any sensor{causes}");
        }

        var run = recorder.Finish(options.Title) with { Facts = [.. options.Facts, .. baselines?.Facts ?? []] };
        IEnumerable<LogNote> notes =
        [
            .. log.Notes, .. timeline.Notes(feeder.BeforeStart), .. account.Notes(attendance.HasReferences),
            .. validity.Notes(log.Map.Name),
        ];
        return new ReplayResult(run, [.. notes], sensors.Finish(run.Errors[0]), double.NaN) { Samples = counts };
    }

    private void Take(ReplayStep step)
    {
        feeder.Fill(step);
        if (step.IsStart)
        {
            fleet.Reset(step.Number);
            baselines?.Reset(step.Number);
        }

        foreach (var prior in feeder.Priors)
        {
            fleet.SetPrior(prior.Agent, prior.State, prior.Std);
            baselines?.SetPrior(prior.Agent, prior.State, prior.Std);
        }

        fleet.Step(feeder.Samples);
        baselines?.Step(feeder.Samples, fleet.Commands);
    }

    /// <summary>An agent that is not in the fleet owes no estimate.</summary>
    private AgentTable OfThosePresent(AgentTable truth)
    {
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            if (feeder.Conditions.Absent[agent - 1])
            {
                truth[agent].Fill(double.NaN);
            }
        }

        return truth;
    }
}
