using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>Runs the baselines on the samples of a fixed-gain fleet, and records them all.</summary>
internal sealed class FixedGainRecorder
{
    private readonly IKalmanBaseline[] baselines;
    private readonly OutputMap outputs;
    private readonly AgentTable estimates;
    private readonly RunRecorder recorder;
    private FleetSamples? samples;

    /// <param name="design">The design under test.</param>
    /// <param name="layout">Its fleet.</param>
    /// <param name="underTest">The table in which the caller's observers leave their estimates at every step.</param>
    /// <param name="baselines">The filters to compare with, which the recorder steps.</param>
    /// <param name="warmUpSteps">The steps to leave out of the error statistics.</param>
    /// <param name="ofInterest">The agents that the trace of a large fleet should keep.</param>
    public FixedGainRecorder(
        FixedGainDesign design, FixedGainLayout layout, AgentTable underTest, IEnumerable<IKalmanBaseline> baselines,
        long warmUpSteps, IEnumerable<int>? ofInterest = null)
    {
        this.baselines = [.. baselines];
        outputs = new OutputMap(design.Spec.Agent);
        estimates = underTest;
        recorder = new RunRecorder(
            SubjectOf(design, layout), [new UnderTest(underTest), .. this.baselines], warmUpSteps, ofInterest, Residual);
    }

    /// <summary>Call it after the observers under test have taken the step. The truth is NaN where it is not known.</summary>
    public void Add(FleetSamples samples, AgentTable truth)
    {
        this.samples = samples;
        foreach (var baseline in baselines)
        {
            baseline.Step(samples);
        }

        recorder.Add(samples.Time, truth, samples.U);
    }

    /// <inheritdoc cref="RunRecorder.Finish"/>
    public RunRecord Finish(string title) => recorder.Finish(title);

    private static RunSubject SubjectOf(FixedGainDesign design, FixedGainLayout layout)
    {
        var spec = design.Spec;
        var noise = (spec.SampleTime * spec.Weights.Q1).Inverse();
        return new RunSubject(design, layout, DesignFile.Fingerprint(design))
        {
            PredictedStd = (state, agent) => design.Certificate.ErrorStd.Of(agent)[state],
            PredictedGapStd = gap => design.Certificate.GapErrorStd[gap],
            Residuals = [.. spec.Agent.Outputs.Select((name, output) => (name, Math.Sqrt(noise[output, output])))],
            BaselineNote =
                "An uncoupled filter has its own agent's sensors alone. The centralized filter has every sensor at once, with " +
                "no delay or loss. Both allow for missing samples, and neither has a gate.",
            HasGateAlone = spec.GateSigma is not null,
        };
    }

    private double Residual(int agent, int output) => samples!.Y[agent][output] - outputs.Of(output, estimates[agent]);

    private sealed record UnderTest(AgentTable Estimates) : IFleetEstimator
    {
        public string Name => IFleetUnderTest.Title;
    }
}
