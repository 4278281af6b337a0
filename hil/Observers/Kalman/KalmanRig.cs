using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>The Kalman half of one run of a scenario.</summary>
internal sealed class KalmanRig : IObserverRig
{
    private readonly Scenario scenario;
    private readonly CompiledDesign compiled;
    private readonly KalmanDesign design;
    private readonly KalmanLayout layout;
    private readonly KalmanWorld world;
    private readonly KalmanComparisons baselines;
    private KalmanFleet? inMemory;
    private RunRecorder? recorder;

    public KalmanRig(Scenario scenario, CompiledDesign compiled)
    {
        this.scenario = scenario;
        this.compiled = compiled;
        design = (KalmanDesign)scenario.Design;
        layout = (KalmanLayout)scenario.Layout;
        world = new KalmanWorld(scenario);
        baselines = new KalmanComparisons(layout, compiled.Kalman, world.Conditions);
    }

    public World World => world;

    public GapMap Gaps => world.Gaps;

    public IReadOnlyList<IFleetEstimator> Baselines => baselines.Filters;

    public IReadOnlyList<(string Name, string Value)> Facts =>
        [.. inMemory is null ? [] : SampleFates.Of(layout, inMemory), .. baselines.Facts];

    public (IFleetUnderTest Fleet, Action Step) InMemory()
    {
        var fleet = inMemory = new KalmanFleet(layout, compiled.CreateKalmanObserver, world.Conditions);
        return (fleet, () => fleet.Step(world.Samples));
    }

    public void StartRecord(IFleetUnderTest fleet, IEnumerable<int> ofInterest) => recorder = new RunRecorder(
        KalmanSubject.Of(design, layout) with { Gaps = Gaps }, [fleet, .. Baselines], scenario.WarmUpSteps, ofInterest);

    public void Record()
    {
        baselines.Step(world.Samples, world.IsEngaged ? world.Inputs : null);
        recorder!.Add(world.Time, world.WarmTruth, world.Inputs);
    }

    public RunRecord FinishRecord() => recorder!.Finish(scenario.Name);

    public IEnumerable<SpacingResult> DriveComparisons(CancellationToken cancellation) =>
        [new IdealLoop(scenario, design.Controller!).Drive(cancellation)];
}
