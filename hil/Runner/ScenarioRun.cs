using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>Shown each finished step: its samples and inputs, the truth, and the estimates under test.</summary>
internal delegate void StepWatcher(long step, FleetSamples samples, AgentTable truth, AgentTable estimates);

/// <summary>One run of a scenario with one seed.</summary>
internal sealed class ScenarioRun(Scenario scenario, DeviceLauncher launcher, RigOptions options, CancellationToken cancellation)
{
    private const string DevicesAnswer = "every device answers";

    private readonly World world = new(scenario);
    private readonly KalmanBaselines baselines = KalmanBaselines.For(scenario.Design, scenario.Layout);
    private readonly Judge[] judges = [.. scenario.Expectations.Select(expectation => new Judge(scenario, expectation))];
    private readonly Pacer pacer = new(scenario, cancellation);
    private readonly CompiledDesign compiled = launcher.Compiled;

    /// <summary>Whether a closed loop is driven again on other states, to compare.</summary>
    public bool Compares { get; init; } = true;

    public (RunRecord Record, RunTiming Timing) Run(StepWatcher? watcher = null)
    {
        if (scenario.InMemory)
        {
            var fleet = new MemoryFleet(scenario.Layout, compiled.CreateObserver, compiled.Describe, world.Conditions);
            var recorder = Recorder(fleet);
            TakeSteps(fleet, recorder, watcher);
            return Finish(fleet, recorder, pacer.Finish(), []);
        }

        return RunOnDevices(watcher);
    }

    /// <summary>A silent device ends the run, but what came before is still reported.</summary>
    private (RunRecord, RunTiming) RunOnDevices(StepWatcher? watcher)
    {
        using var harness = new Harness(scenario, launcher, options, cancellation);
        var fleet = new WiredFleet(scenario, harness, world.Conditions);
        var (recorder, verdict) = (Recorder(fleet), new Verdict(DevicesAnswer, true, "to the end of the run"));
        try
        {
            harness.Start();
            TakeSteps(fleet, recorder, watcher);
            fleet.CheckLastAnswers();
        }
        catch (SilentDeviceException silence)
        {
            verdict = new Verdict(DevicesAnswer, false, silence.Message);
        }

        var timing = pacer.Finish() with { Response = fleet.Response, MissedDeadlines = fleet.MissedDeadlines };
        return Finish(fleet, recorder, timing, [verdict]);
    }

    private RunRecorder Recorder(IFleetUnderTest fleet) => new(
        scenario.Design, scenario.Layout, fleet.Estimates, baselines.Filters, scenario.WarmUpSteps,
        scenario.Faults.Where(fault => fault.Agents.Count < scenario.Layout.Agents).SelectMany(fault => fault.Agents));

    private void TakeSteps(IFleetUnderTest fleet, RunRecorder recorder, StepWatcher? watcher)
    {
        for (var (step, reported) = (0L, Environment.TickCount64); step < scenario.Steps; step++)
        {
            world.Sense(step);
            pacer.Await(step);
            fleet.Step(world.Samples);
            world.DropCorruptSamples();
            world.Actuate(fleet.Commands);
            recorder.Add(world.Samples, world.Plant.Truth);
            foreach (var judge in judges)
            {
                judge.Observe(step, world.Plant, fleet, baselines.Filters[0].Estimates);
            }

            watcher?.Invoke(step, world.Samples, world.Plant.Truth, fleet.Estimates);
            world.Advance();
            if (options.Progress is { } progress && Environment.TickCount64 - reported > 200)
            {
                reported = Environment.TickCount64;
                progress($"{scenario.Name}: {scenario.TimeOf(step):0} of {scenario.TimeOf(scenario.Steps):0} s");
            }
        }
    }

    private (RunRecord, RunTiming) Finish(IFleetUnderTest fleet, RunRecorder recorder, RunTiming timing, Verdict[] ofDevices)
    {
        var record = recorder.Finish(scenario.Name);
        return (record with
        {
            Verdicts = [.. ofDevices, .. judges.Select(judge => judge.Finish())],
            Faults =
                [.. scenario.Faults.Where(fault => fault.Window.First < record.Steps).Select(fault => SpanOf(fault, record))],
            Links = fleet.LinkStatistics(),
            Facts = [.. RunFacts.Of(scenario, timing), .. baselines.Facts],
            Spacing = Compares && record.Steps == scenario.Steps ? Spacing() : [],
        }, timing);
    }

    private FaultSpan SpanOf(Fault fault, RunRecord record) => new(
        fault.Label, scenario.TimeOf(fault.Window.First), Math.Min(scenario.TimeOf(fault.Window.End), record.EndTime),
        fault.Agents.Count == scenario.Layout.Agents ? [] : fault.Agents);

    private SpacingResult[] Spacing()
    {
        if (!scenario.ClosedLoop || scenario.Layout.Agents < 2 || world.Plant is not VehicleLine line)
        {
            return [];
        }

        return
        [
            line.Spacing(IFleetUnderTest.Title),
            ComparisonLoops.OnUncoupledFilters(scenario, compiled, cancellation),
            ComparisonLoops.OnTrueStates(scenario, compiled, cancellation),
        ];
    }
}
