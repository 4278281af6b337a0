using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>Follows a run step by step, and makes the record.</summary>
/// <param name="subject">The design under test.</param>
/// <param name="estimators">Its observers, then the filters to compare them with.</param>
/// <param name="warmUpSteps">The steps to leave out of the error statistics.</param>
/// <param name="ofInterest">The agents that the trace of a large fleet should keep.</param>
/// <param name="residual">For an agent, one of the subject's residuals in this step; NaN without a sample.</param>
internal sealed class RunRecorder(
    RunSubject subject, IFleetEstimator[] estimators, long warmUpSteps, IEnumerable<int>? ofInterest = null,
    Func<int, int, double>? residual = null)
{
    private readonly FleetErrors[] errors = [.. estimators.Select(estimator => new FleetErrors(estimator.Name, subject))];
    private readonly RunTrace trace = new(subject, ofInterest ?? []);
    private readonly Coverage coverage = new(subject.Layout, estimators);
    private FleetErrors[]? commonErrors;
    private long steps;
    private double startTime;
    private double endTime;

    /// <summary>Call it after every estimator has taken the step. The truth is NaN where it is not known.</summary>
    public void Add(double time, AgentTable truth, AgentTable inputs)
    {
        if (steps >= warmUpSteps && truth.Values.AsSpan().ContainsAnyExcept(double.NaN))
        {
            AddErrors(truth);
        }

        trace.Add(time, truth, inputs, estimators, residual);
        startTime = steps++ == 0 ? time : startTime;
        endTime = time;
    }

    /// <summary>The record, to which the caller adds verdicts, faults, links and facts with <c>with</c>.</summary>
    public RunRecord Finish(string title) => new()
    {
        Title = title,
        Subject = subject,
        Steps = steps,
        StartTime = startTime,
        EndTime = endTime,
        WarmUpSteps = warmUpSteps,
        Errors = errors,
        CommonErrors = commonErrors,
        Missing = [.. coverage.Missing()],
        Trace = trace,
    };

    private void AddErrors(AgentTable truth)
    {
        // Until an estimate is missing the two sets of errors are the same, and only one is kept.
        var commonTruth = coverage.Add(truth);
        if (commonTruth != truth)
        {
            commonErrors ??= Array.ConvertAll(errors, soFar => soFar.Copy());
        }

        for (var index = 0; index < errors.Length; index++)
        {
            errors[index].Add(truth, estimators[index]);
            commonErrors?[index].Add(commonTruth, estimators[index]);
        }
    }
}
