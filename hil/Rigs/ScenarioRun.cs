using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Baselines;
using EmbeddedObserver.Hil.Fleets;
using EmbeddedObserver.Hil.Plants;
using EmbeddedObserver.Hil.Runs;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Rigs;

/// <summary>Shown each finished step: its samples and inputs, the truth, and the estimates under test.</summary>
internal delegate void StepWatcher(long step, FleetSamples samples, AgentTable truth, AgentTable estimates);

/// <summary>One run of a scenario with one seed.</summary>
internal sealed class ScenarioRun(Scenario scenario, CompiledDesign compiled, RigOptions options, CancellationToken cancellation)
{
    private readonly World world = new(scenario);
    private readonly KalmanBaselines baselines = KalmanBaselines.For(scenario.Design, scenario.Layout);
    private readonly Judge[] judges = [.. scenario.Expectations.Select(expectation => new Judge(scenario, expectation))];

    public (RunRecord Record, RunTiming Timing) Run(StepWatcher? watcher = null)
    {
        var fleet = new MemoryFleet(scenario.Layout, compiled.CreateObserver, compiled.Describe, world.Conditions);
        var struck = scenario.Faults.Where(fault => fault.Agents.Count < scenario.Layout.Agents).SelectMany(fault => fault.Agents);
        var recorder = new RunRecorder(scenario.Design, scenario.Layout, fleet.Estimates, baselines.Filters, scenario.WarmUpSteps, struck);
        var pacer = new Pacer(scenario, cancellation);
        var (step, reported) = (0L, Environment.TickCount64);
        for (; step < scenario.Steps; step++)
        {
            world.Sense(step);
            pacer.Await(step);
            fleet.Step(world.Samples);
            Conclude(step, fleet, recorder, watcher);
            if (options.Progress is { } progress && Environment.TickCount64 - reported > 200)
            {
                reported = Environment.TickCount64;
                progress($"{scenario.Name}: {scenario.TimeOf(step):0} of {scenario.TimeOf(scenario.Steps):0} s");
            }
        }

        var timing = pacer.Finish(step);
        return (recorder.Finish(scenario.Name) with
        {
            Verdicts = [.. judges.Select(judge => judge.Finish())],
            Faults = [.. scenario.Faults.Select(SpanOf)],
            Links = fleet.LinkStatistics(),
            Facts = [.. RunFacts.Of(scenario, timing), .. baselines.Facts],
            Spacing = Spacing(),
        }, timing);
    }

    private void Conclude(long step, MemoryFleet fleet, RunRecorder recorder, StepWatcher? watcher)
    {
        world.DropCorruptSamples();
        world.Actuate(fleet.Commands);
        recorder.Add(world.Samples, world.Plant.Truth);
        foreach (var judge in judges)
        {
            judge.Observe(step, world.Plant, fleet, baselines.Filters[0].Estimates);
        }

        watcher?.Invoke(step, world.Samples, world.Plant.Truth, fleet.Estimates);
        world.Advance();
    }

    private FaultSpan SpanOf(Fault fault) => new(
        fault.Label, scenario.TimeOf(fault.Window.First), scenario.TimeOf(Math.Min(fault.Window.End, scenario.Steps - 1)),
        fault.Agents.Count == scenario.Layout.Agents ? [] : fault.Agents);

    private SpacingResult[] Spacing() => !scenario.ClosedLoop || scenario.Layout.Agents < 2 || world.Plant is not VehicleLine line ? [] :
    [
        line.Spacing(RunRecorder.ObserversName),
        ComparisonLoops.OnUncoupledFilters(scenario, compiled, cancellation),
        ComparisonLoops.OnTrueStates(scenario, compiled, cancellation),
    ];
}
