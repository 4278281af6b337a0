using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>The fixed-gain half of one run of a scenario.</summary>
internal sealed class FixedGainRig(Scenario scenario, CompiledDesign compiled) : IObserverRig
{
    private readonly FixedGainWorld world = new(scenario);
    private readonly KalmanBaselines baselines =
        KalmanBaselines.For((FixedGainDesign)scenario.Design, (FixedGainLayout)scenario.Layout);
    private FixedGainRecorder? recorder;

    public World World => world;

    public GapMap Gaps => scenario.Layout.Gaps;

    public IReadOnlyList<IFleetEstimator> Baselines => baselines.Filters;

    public IReadOnlyList<(string Name, string Value)> Facts => baselines.Facts;

    public (IFleetUnderTest Fleet, Action Step) InMemory()
    {
        var fleet = new MemoryFleet(scenario.Layout, compiled.CreateObserver, compiled.Describe, world.Conditions);
        return (fleet, () => fleet.Step(world.Samples));
    }

    public void StartRecord(IFleetUnderTest fleet, IEnumerable<int> ofInterest) => recorder = new FixedGainRecorder(
        (FixedGainDesign)scenario.Design, world.Samples.Layout, fleet.Estimates, baselines.Filters, scenario.WarmUpSteps,
        ofInterest);

    public void Record() => recorder!.Add(world.Samples, world.Plant.Truth);

    public RunRecord FinishRecord() => recorder!.Finish(scenario.Name);

    public IEnumerable<SpacingResult> DriveComparisons(CancellationToken cancellation) =>
    [
        ComparisonLoops.OnUncoupledFilters(scenario, compiled, cancellation),
        ComparisonLoops.OnTrueStates(scenario, compiled, cancellation),
    ];
}
