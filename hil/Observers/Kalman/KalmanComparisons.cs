using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>
/// The filters that a Kalman fleet is compared with: each agent alone, and one filter that has every sample as soon as its own
/// node has it. Both are generated code, and go on when a node is switched off.
/// </summary>
internal sealed class KalmanComparisons
{
    public const string AloneTitle = "each agent alone";

    private readonly KalmanLayout layout;
    private readonly Conditions conditions;
    private readonly Conditions membership;
    private readonly KalmanFleet alone;
    private readonly CentralizedFleet? centralized;
    private readonly KalmanSamples taken = new();
    private readonly bool[] hasInput;
    private long step;

    /// <param name="layout">The fleet.</param>
    /// <param name="code">Its generated code.</param>
    /// <param name="conditions">Says at every step which agents are present; null for all.</param>
    /// <param name="tuning">Other noise figures and parameters than the spec's.</param>
    public KalmanComparisons(KalmanLayout layout, CompiledKalman code, Conditions? conditions = null, KalmanTuning? tuning = null)
    {
        this.layout = layout;
        this.conditions = conditions ?? new Conditions(layout);
        hasInput = new bool[layout.Agents];
        var apart = new KalmanLayout(layout.Spec.Alone() with { Capacity = null });
        membership = new Conditions(apart);
        alone = new KalmanFleet(apart, agent => code.CreateAlone(agent, tuning), membership);
        var obstacle = Obstacle(code);
        centralized = obstacle is null ? new CentralizedFleet(layout, code.CreateCentralized(tuning), this.conditions) : null;
        Filters = centralized is null ? [new Alone(alone)] : [new Alone(alone), centralized];
        Facts = obstacle is null ? [] : [(IFleetEstimator.Centralized, $"not run: {obstacle}")];
    }

    /// <summary>Each agent alone, then the centralized filter unless the fleet is too large for it.</summary>
    public IReadOnlyList<IFleetEstimator> Filters { get; }

    /// <summary>For the run's record: why a filter is absent.</summary>
    public IReadOnlyList<(string Name, string Value)> Facts { get; }

    /// <summary>Why there can be no centralized filter; null if there can.</summary>
    public static string? Obstacle(CompiledKalman code) => code.CanCentralize
        ? null
        : $"{code.Spec.Graph.Agents} agents of {code.Spec.States.Count} states are too many for one filter";

    /// <inheritdoc cref="KalmanFleet.Reset"/>
    public void Reset(long firstStep)
    {
        step = firstStep;
        alone.Reset(firstStep);
        centralized?.Reset(firstStep);
    }

    /// <summary>Replaces the prior of an agent that starts in the next step.</summary>
    public void SetPrior(int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> std)
    {
        alone.SetPrior(agent, state, std);
        centralized?.SetPrior(agent, state, std);
    }

    /// <param name="samples">Those that arrive in this step.</param>
    /// <param name="commands">The inputs of a closed loop, for the agents of which no sample gives them.</param>
    public void Step(KalmanSamples samples, AgentTable? commands = null)
    {
        Take(samples, commands);
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            membership.SetPresent(agent, !conditions.Absent[agent - 1]);
        }

        alone.Step(taken);
        centralized?.Step(taken);
        step++;
    }

    private void Take(KalmanSamples samples, AgentTable? commands)
    {
        taken.Clear();
        Array.Clear(hasInput);
        for (var index = 0; index < samples.Count; index++)
        {
            hasInput[samples[index].Agent - 1] |= samples[index].Sensor == IKalmanObserver.InputSensor;
            if (samples[index].Sensor != IKalmanObserver.ReferenceSensor)
            {
                taken.Add(samples[index], samples.Values(index), samples.Std(index));
            }
        }

        for (var agent = 1; commands is not null && layout.Controller is not null && agent <= layout.Agents; agent++)
        {
            if (!hasInput[agent - 1])
            {
                taken.Add(new(agent, IKalmanObserver.InputSensor, 0, step * layout.Spec.SampleTime), commands[agent], []);
            }
        }
    }

    /// <summary>Its estimate of a gap comes from the two agents' own estimates.</summary>
    private sealed class Alone(KalmanFleet fleet) : IFleetEstimator
    {
        public string Name => AloneTitle;

        public AgentTable Estimates => fleet.Estimates;

        public AgentTable Covariances => fleet.Covariances;
    }
}
