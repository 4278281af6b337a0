using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Hil.Observers;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>Shown each finished step: the world with its samples and truth, and the observers under test.</summary>
internal delegate void StepWatcher(long step, World world, IFleetUnderTest fleet);

/// <summary>One run of a scenario with one seed.</summary>
internal sealed class ScenarioRun(Scenario scenario, DeviceLauncher launcher, RigOptions options, CancellationToken cancellation)
{
    private const string DevicesAnswer = "every device answers";

    private readonly IObserverRig rig = ObserverKinds.RigFor(scenario, launcher.Compiled);
    private readonly List<Judge> judges = [];
    private readonly Pacer pacer = new(scenario, cancellation);

    /// <summary>Whether a closed loop is driven again on other states, to compare.</summary>
    public bool Compares { get; init; } = true;

    public (RunRecord Record, RunTiming Timing) Run(StepWatcher? watcher = null)
    {
        if (scenario.InMemory)
        {
            var (fleet, step) = rig.InMemory();
            StartRecord(fleet);
            TakeSteps(fleet, step, watcher);
            return Finish(fleet, pacer.Finish(), []);
        }

        return RunOnDevices(watcher);
    }

    /// <summary>A silent device ends the run, but what came before is still reported.</summary>
    private (RunRecord, RunTiming) RunOnDevices(StepWatcher? watcher)
    {
        using var harness = new Harness(scenario, launcher, options, cancellation);
        var fleet = new WiredFleet(scenario, harness, rig.World);
        var verdict = new Verdict(DevicesAnswer, true, "to the end of the run");
        StartRecord(fleet);
        try
        {
            harness.Start();
            TakeSteps(fleet, fleet.Step, watcher);
            fleet.CheckLastAnswers();
        }
        catch (SilentDeviceException silence)
        {
            verdict = new Verdict(DevicesAnswer, false, silence.Message);
        }

        var timing = pacer.Finish() with { Response = fleet.Response, MissedDeadlines = fleet.MissedDeadlines };
        return Finish(fleet, timing, [verdict]);
    }

    private void StartRecord(IFleetUnderTest fleet)
    {
        var struck = scenario.Faults.Where(fault => fault.Agents.Count < scenario.Layout.Agents);
        rig.StartRecord(fleet, struck.SelectMany(fault => fault.Agents));
        judges.AddRange(scenario.Expectations.Select(expectation => new Judge(scenario, expectation, rig.Gaps, rig.Baselines)));
    }

    private void TakeSteps(IFleetUnderTest fleet, Action stepFleet, StepWatcher? watcher)
    {
        var world = rig.World;
        for (var (step, reported) = (0L, Environment.TickCount64); step < scenario.Steps; step++)
        {
            world.Sense(step);
            pacer.Await(step);
            stepFleet();
            world.DropCorruptSamples();
            world.Actuate(fleet.Commands);
            rig.Record();
            foreach (var judge in judges)
            {
                judge.Observe(step, world, fleet);
            }

            watcher?.Invoke(step, world, fleet);
            world.Advance();
            if (options.Progress is { } progress && Environment.TickCount64 - reported > 200)
            {
                reported = Environment.TickCount64;
                progress($"{scenario.Name}: {scenario.TimeOf(step):0} of {scenario.TimeOf(scenario.Steps):0} s");
            }
        }
    }

    private (RunRecord, RunTiming) Finish(IFleetUnderTest fleet, RunTiming timing, Verdict[] ofDevices)
    {
        var record = rig.FinishRecord();
        return (record with
        {
            Verdicts = [.. ofDevices, .. judges.Select(judge => judge.Finish())],
            Faults =
                [.. scenario.Faults.Where(fault => fault.Window.First < record.Steps).Select(fault => SpanOf(fault, record))],
            Changes = [.. Changes("joining", steps => steps.First, record), .. Changes("leaving", steps => steps.End, record)],
            Links = fleet.LinkStatistics(),
            Facts = [.. RunFacts.Of(scenario, timing), .. rig.Facts],
            Spacing = Compares && record.Steps == scenario.Steps ? Spacing() : [],
        }, timing);
    }

    private FaultSpan SpanOf(Fault fault, RunRecord record) => new(
        fault.Label, scenario.TimeOf(fault.Window.First), Math.Min(scenario.TimeOf(fault.Window.End), record.EndTime),
        fault.Agents.Count == scenario.Layout.Agents ? [] : fault.Agents);

    private IEnumerable<FaultSpan> Changes(string label, Func<StepWindow, long> stepOf, RunRecord record) =>
        from agent in Enumerable.Range(1, scenario.Layout.Agents)
        let step = stepOf(scenario.Members[agent - 1].Steps)
        where step > 0 && step < record.Steps
        group agent by scenario.TimeOf(step) into together
        select new FaultSpan(label, together.Key, together.Key, [.. together]);

    private SpacingResult[] Spacing()
    {
        if (!scenario.ClosedLoop || scenario.Layout.Agents < 2 || rig.World.Plant is not VehicleLine line)
        {
            return [];
        }

        return [line.Spacing(IFleetUnderTest.Title), .. rig.DriveComparisons(cancellation)];
    }
}
