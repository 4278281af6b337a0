using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Steps every agent's generated Kalman observer in lockstep, on one thread.</summary>
internal sealed class KalmanFleet : IFleetUnderTest
{
    private const long NotRunning = long.MaxValue;

    private static readonly int OutcomeCount = Enum.GetValues<SampleOutcome>().Length;

    private readonly KalmanLayout layout;
    private readonly Conditions conditions;
    private readonly IKalmanObserver[] observers;
    private readonly MemoryNetwork network;
    private readonly long[] runningSince;
    private readonly List<(int Agent, double[] State, double[] Std)> priors = [];
    private readonly long[] outcomes;

    /// <summary>Per sensor, what nodes had rejected by the time that they stopped.</summary>
    private readonly (long Gated, long Unassociated)[] rejectedBefore;
    private readonly double[] otherState;
    private long step;

    /// <param name="layout">The fleet.</param>
    /// <param name="observerOf">Makes the observer of an agent, numbered from 1.</param>
    /// <param name="conditions">Read at every step; null for lossless links and every agent present.</param>
    public KalmanFleet(KalmanLayout layout, Func<int, IKalmanObserver> observerOf, Conditions? conditions = null)
    {
        this.layout = layout;
        this.conditions = conditions ?? new Conditions(layout);
        observers = [.. Enumerable.Range(1, layout.Agents).Select(observerOf)];
        network = new MemoryNetwork(layout, this.conditions);
        runningSince = [.. observers.Select(_ => NotRunning)];
        outcomes = new long[(layout.Sensors.Count - IKalmanObserver.ReferenceSensor) * OutcomeCount];
        rejectedBefore = new (long, long)[layout.Sensors.Count];
        otherState = new double[layout.States];
        Estimates = new AgentTable(layout.Agents, layout.States);
        Covariances = new AgentTable(layout.Agents, layout.States * layout.States);
        Commands = new AgentTable(layout.Agents, layout.Inputs);
        Answers = new Answer[layout.Agents];
    }

    public string Name => IFleetUnderTest.Title;

    public AgentTable Estimates { get; }

    public AgentTable Covariances { get; }

    public AgentTable Commands { get; }

    public Answer[] Answers { get; }

    public IKalmanObserver ObserverOf(int agent) => observers[agent - 1];

    /// <summary>How many of a sensor's samples their own nodes have answered with this outcome.</summary>
    public long Count(int sensor, SampleOutcome outcome) => outcomes[PlaceOf(sensor, outcome)];

    /// <summary>How many of a sensor's samples their own nodes took, but then could not use.</summary>
    public (long Gated, long Unassociated) Rejected(int sensor)
    {
        var (gated, unassociated) = rejectedBefore[sensor];
        foreach (var agent in Enumerable.Range(1, observers.Length).Where(IsRunning))
        {
            var health = observers[agent - 1].GetSensorHealth(agent, sensor);
            gated += health.Gated;
            unassociated += health.Unassociated;
        }

        return (gated, unassociated);
    }

    public IReadOnlyList<LinkStatistics> LinkStatistics() => network.Tally.ToList();

    public ReadOnlySpan<double> EstimateBy(int agent, int other)
    {
        if (!IsRunning(agent) || !observers[agent - 1].HasEstimate || !observers[agent - 1].GetState(other, otherState))
        {
            Array.Fill(otherState, double.NaN);
        }

        return otherState;
    }

    /// <summary>Starts every node afresh, with this as the next step.</summary>
    public void Reset(long firstStep)
    {
        step = firstStep;
        for (var agent = 1; agent <= observers.Length; agent++)
        {
            Stop(agent);
        }

        network.Expire(long.MaxValue);
        priors.Clear();
    }

    /// <summary>Replaces an agent's prior on the nodes that start in the next step.</summary>
    public void SetPrior(int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> std) =>
        priors.Add((agent, state.ToArray(), std.ToArray()));

    public void Step(KalmanSamples samples)
    {
        SwitchNodes();
        Offer(samples);

        // Without a delay, a node reads what the others write in this very step.
        var writesFirst = layout.Spec.DelaySteps == 0;
        for (var agent = 1; writesFirst && agent <= observers.Length; agent++)
        {
            Send(agent);
        }

        for (var agent = 1; agent <= observers.Length; agent++)
        {
            if (IsRunning(agent))
            {
                network.Deliver(agent, observers[agent - 1], step, runningSince[agent - 1]);
            }

            if (!writesFirst)
            {
                Send(agent);
            }

            Finish(agent);
        }

        network.Expire(step++);
    }

    private static int PlaceOf(int sensor, SampleOutcome outcome) =>
        (sensor - IKalmanObserver.ReferenceSensor) * OutcomeCount + (int)outcome;

    private bool IsRunning(int agent) => runningSince[agent - 1] != NotRunning;

    private void SwitchNodes()
    {
        for (var index = 0; index < observers.Length; index++)
        {
            if (conditions.Down[index])
            {
                Stop(index + 1);
            }
            else if (runningSince[index] == NotRunning)
            {
                runningSince[index] = step;
                observers[index].Reset(step);
                foreach (var (agent, state, std) in priors)
                {
                    observers[index].SetPrior(agent, state, std);
                }
            }
        }

        priors.Clear();
    }

    private void Stop(int agent)
    {
        for (var sensor = 0; IsRunning(agent) && sensor < rejectedBefore.Length; sensor++)
        {
            var health = observers[agent - 1].GetSensorHealth(agent, sensor);
            rejectedBefore[sensor].Gated += health.Gated;
            rejectedBefore[sensor].Unassociated += health.Unassociated;
        }

        runningSince[agent - 1] = NotRunning;
    }

    private void Offer(KalmanSamples samples)
    {
        for (var index = 0; index < samples.Count; index++)
        {
            var (agent, sensor, other, seconds) = samples[index];
            if (IsRunning(agent) && conditions.Corruption[agent - 1] < 0)
            {
                var time = StepTime.FromSeconds(seconds, layout.Spec.SampleTime);
                var outcome = observers[agent - 1].AddSample(sensor, other, time, samples.Values(index), samples.Std(index));
                outcomes[PlaceOf(sensor, outcome)]++;
            }
        }
    }

    private void Send(int agent)
    {
        if (IsRunning(agent))
        {
            network.Send(agent, observers[agent - 1], step);
        }
    }

    private void Finish(int agent)
    {
        var observer = observers[agent - 1];
        Answers[agent - 1] = IsRunning(agent) ? Answer.Given : Answer.Off;
        Commands[agent].Fill(double.NaN);
        if (IsRunning(agent))
        {
            observer.Advance();
            if (observer.Shape.HasController)
            {
                observer.GetCommand(Commands[agent]);
            }
        }

        if (!IsRunning(agent) || !observer.HasEstimate || !observer.GetState(agent, Estimates[agent]))
        {
            Estimates[agent].Fill(double.NaN);
            Covariances[agent].Fill(double.NaN);
            return;
        }

        observer.GetCovariance(agent, Covariances[agent]);
    }
}
