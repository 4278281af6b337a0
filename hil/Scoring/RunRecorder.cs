using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>Follows a run step by step, runs the baselines on the same samples, and makes the record.</summary>
internal sealed class RunRecorder
{
    private readonly FixedGainDesign design;
    private readonly long warmUpSteps;
    private readonly IFleetEstimator[] baselines;
    private readonly AgentTable[] estimates;
    private readonly FleetErrors[] errors;
    private readonly RunTrace trace;
    private long steps;
    private double startTime;
    private double endTime;

    /// <param name="design">The design under test.</param>
    /// <param name="layout">Its fleet.</param>
    /// <param name="underTest">The table in which the caller's observers leave their estimates at every step.</param>
    /// <param name="baselines">The filters to compare with, which the recorder steps.</param>
    /// <param name="warmUpSteps">The steps to leave out of the error statistics.</param>
    /// <param name="ofInterest">The agents that the trace of a large fleet should keep.</param>
    public RunRecorder(
        FixedGainDesign design, FleetLayout layout, AgentTable underTest, IEnumerable<IFleetEstimator> baselines,
        long warmUpSteps, IEnumerable<int>? ofInterest = null)
    {
        this.design = design;
        this.warmUpSteps = warmUpSteps;
        this.baselines = [.. baselines];
        estimates = [underTest, .. this.baselines.Select(baseline => baseline.Estimates)];
        errors =
            [new(IFleetUnderTest.Title, layout), .. this.baselines.Select(baseline => new FleetErrors(baseline.Name, layout))];
        trace = new RunTrace(layout.Agents, ofInterest ?? []);
    }

    /// <summary>Call it after the observers under test have taken the step. The truth is NaN where it is not known.</summary>
    public void Add(FleetSamples samples, AgentTable truth)
    {
        foreach (var baseline in baselines)
        {
            baseline.Step(samples);
        }

        for (var index = 0; steps >= warmUpSteps && index < errors.Length; index++)
        {
            errors[index].Add(truth, estimates[index]);
        }

        trace.Add(samples, truth, estimates);
        startTime = steps++ == 0 ? samples.Time : startTime;
        endTime = samples.Time;
    }

    /// <summary>The record, to which the caller adds verdicts, faults, links and facts with <c>with</c>.</summary>
    public RunRecord Finish(string title) => new()
    {
        Title = title,
        Design = design,
        Steps = steps,
        StartTime = startTime,
        EndTime = endTime,
        WarmUpSteps = warmUpSteps,
        Errors = errors,
        Trace = trace,
    };
}
