using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>One filter over a whole fleet, which has every sample as soon as its own node has it.</summary>
/// <param name="layout">The fleet.</param>
/// <param name="filter">The generated filter.</param>
/// <param name="conditions">Says at every step which agents are present.</param>
internal sealed class CentralizedFleet(KalmanLayout layout, CentralizedKalman filter, Conditions conditions) : IFleetEstimator
{
    private readonly List<(int Agent, double[] State, double[] Std)> priors = [];

    public string Name => IFleetEstimator.Centralized;

    public AgentTable Estimates { get; } = new(layout.Agents, layout.States);

    public AgentTable Covariances { get; } = new(layout.Agents, layout.States * layout.States);

    /// <inheritdoc cref="IKalmanObserver.Innovations"/>
    public ReadOnlySpan<Innovation> Innovations => filter.Innovations;

    /// <inheritdoc cref="KalmanFleet.Reset"/>
    public void Reset(long firstStep)
    {
        filter.Reset(firstStep);
        priors.Clear();
    }

    /// <summary>Replaces the prior of an agent that starts in the next step.</summary>
    public void SetPrior(int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> std) =>
        priors.Add((agent, state.ToArray(), std.ToArray()));

    public void Step(KalmanSamples samples)
    {
        for (var agent = 1; layout.IsOpen && agent <= layout.Agents; agent++)
        {
            filter.SetPresent(agent, !conditions.Absent[agent - 1]);
        }

        foreach (var (agent, state, std) in priors)
        {
            filter.SetPrior(agent, state, std);
        }

        priors.Clear();
        for (var index = 0; index < samples.Count; index++)
        {
            var (agent, sensor, other, seconds) = samples[index];
            var time = StepTime.FromSeconds(seconds, layout.Spec.SampleTime);
            filter.AddSample(agent, sensor, other, time, samples.Values(index), samples.Std(index));
        }

        filter.Advance();
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            ReadEstimate(agent);
        }
    }

    private void ReadEstimate(int agent)
    {
        if (conditions.Absent[agent - 1] || !filter.GetState(agent, Estimates[agent]))
        {
            Estimates[agent].Fill(double.NaN);
            Covariances[agent].Fill(double.NaN);
            return;
        }

        filter.GetCovariance(agent, Covariances[agent]);
    }
}
