using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>
/// Runs the generated filter over a log again and again with other figures, without compiling it again. It may be used from
/// several threads.
/// </summary>
internal sealed class FilterPasses
{
    /// <summary>Beyond this many states, one filter for the fleet is slower than its nodes.</summary>
    private const int MostJointStates = 64;

    private readonly FitLog log;
    private readonly CompiledKalman code;
    private readonly CompiledKalman gated;
    private readonly TruthStart? start;
    private readonly Action onPass;
    private readonly bool canCentralize;

    /// <param name="log">The log.</param>
    /// <param name="late">The sensors whose samples are moved back by their latency.</param>
    /// <param name="extraHistory">The steps by which those may be later than the spec expects.</param>
    /// <param name="onPass">Is called before each pass. It may throw to stop the fit.</param>
    public FilterPasses(FitLog log, LateSensors late, int extraHistory, Action onPass)
    {
        this.log = log;
        Late = late;
        this.onPass = onPass;
        var spec = log.Source.Spec;
        spec = spec with { Controller = null, HistorySteps = Math.Min(Limits.HistorySteps, spec.HistorySteps + extraHistory) };

        // Agents that never see each other learn nothing from each other, and each alone is as good and much faster.
        var areTied = log.Steps.SelectMany(step => step.Samples).Any(sample =>
            sample.Header.Sensor >= 0 && log.Source.Roster.IsRelative(sample.Header.Sensor)
                && sample.Header.Other <= spec.Graph.Agents);
        spec = areTied ? spec : spec.Alone() with { Capacity = null };
        canCentralize = areTied && spec.Graph.Agents * spec.States.Count <= MostJointStates;
        Design = new KalmanDesign(spec);
        Layout = new KalmanLayout(spec);
        code = CompiledKalman.Compile(Design);

        // The search needs a gate even if the spec has none, or each outlier would spoil the innovations after it.
        gated = spec.GateSigma is null
            ? CompiledKalman.Compile(new KalmanDesign(spec with { GateSigma = KalmanSpec.DefaultGateSigma }))
            : code;
        start = log.Source.StartStd is { } std ? new TruthStart(code, std) : null;
    }

    public LateSensors Late { get; }

    public KalmanDesign Design { get; }

    public KalmanLayout Layout { get; }

    /// <summary>The residuals of the fitted part, from the best filter that there is for the fleet.</summary>
    public Residuals Fitted(KalmanSpec varied, Evidence evidence) => Run(varied, evidence, Part.Fitted, onNodes: false, null);

    /// <param name="varied">A spec of the log's shape.</param>
    /// <param name="evidence">What the residuals are of.</param>
    /// <param name="part">The steps that count.</param>
    /// <param name="onNodes">Whether the nodes run, as they would be deployed, even if one filter could.</param>
    /// <param name="watch">Is shown each step that counts.</param>
    public Residuals Run(
        KalmanSpec varied, Evidence evidence, Part part, bool onNodes, Action<ReplayStep, IFleetEstimator>? watch)
    {
        onPass();
        var tuning = KalmanTuning.Of(varied);
        var feeder = new StepFeeder(Layout, log.Attendance, start, Late.LatenciesIn(varied));
        var nodes = onNodes ? code : gated;
        IFleetFilter filter = canCentralize && !onNodes
            ? new OneFilter(new CentralizedFleet(Layout, gated.CreateCentralized(tuning), feeder.Conditions))
            : new NodeFilters(new KalmanFleet(Layout, agent => nodes.Create(agent, tuning), feeder.Conditions));
        var residuals = new Residuals(log.Count(evidence, part));
        var truth = new TruthResiduals(Layout);
        for (int index = 0, last = Array.LastIndexOf(log.Parts, part); index <= last; index++)
        {
            var step = log.Steps[index];
            feeder.Fill(step);
            filter.Step(step, feeder);
            if (log.Parts[index] != part)
            {
                continue;
            }

            if (evidence == Evidence.Truth)
            {
                truth.Add(step.Truth, filter.Estimator, residuals);
            }
            else
            {
                filter.AddInnovations(residuals);
            }

            residuals.EndStep();
            watch?.Invoke(step, filter.Estimator);
        }

        return residuals;
    }
}
