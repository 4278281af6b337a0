using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>Kalman filters that cover a fleet: its nodes, or one filter for all.</summary>
internal interface IFleetFilter
{
    IFleetEstimator Estimator { get; }

    /// <summary>Takes the step for which the feeder has been filled.</summary>
    void Step(ReplayStep step, StepFeeder feeder);

    /// <summary>Adds the innovations of the last step, each sample's once.</summary>
    void AddInnovations(Residuals residuals);
}

internal sealed class NodeFilters(KalmanFleet fleet) : IFleetFilter
{
    public IFleetEstimator Estimator => fleet;

    public void Step(ReplayStep step, StepFeeder feeder)
    {
        if (step.IsStart)
        {
            fleet.Reset(step.Number);
        }

        feeder.Priors.ForEach(prior => fleet.SetPrior(prior.Agent, prior.State, prior.Std));
        fleet.Step(feeder.Samples);
    }

    public void AddInnovations(Residuals residuals)
    {
        for (var agent = 1; agent <= fleet.Answers.Length; agent++)
        {
            foreach (var innovation in fleet.Answers[agent - 1] == Answer.Off ? [] : fleet.ObserverOf(agent).Innovations)
            {
                if (innovation.Agent == agent)
                {
                    residuals.Add(innovation);
                }
            }
        }
    }
}

internal sealed class OneFilter(CentralizedFleet fleet) : IFleetFilter
{
    public IFleetEstimator Estimator => fleet;

    public void Step(ReplayStep step, StepFeeder feeder)
    {
        if (step.IsStart)
        {
            fleet.Reset(step.Number);
        }

        feeder.Priors.ForEach(prior => fleet.SetPrior(prior.Agent, prior.State, prior.Std));
        fleet.Step(feeder.Samples);
    }

    public void AddInnovations(Residuals residuals)
    {
        foreach (var innovation in fleet.Innovations)
        {
            residuals.Add(innovation);
        }
    }
}
