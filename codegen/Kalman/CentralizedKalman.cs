using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman;

/// <summary>
/// The generated filter over a whole fleet, to compare with. Each agent's filter alone runs beside it, and hands it that agent's
/// samples in the step of their arrival. Agents are numbered from 1.
/// </summary>
internal sealed class CentralizedKalman
{
    private readonly IKalmanObserver centre;
    private readonly int centreAgent;
    private readonly IKalmanObserver[] agents;
    private readonly bool[] isAbsent;
    private readonly byte[] body;
    private readonly double[] scratch;

    /// <param name="centre">The filter whose window is the fleet.</param>
    /// <param name="centreAgent">The agent that it runs on, or 0 if it is none of them.</param>
    /// <param name="agents">Each agent's filter alone.</param>
    public CentralizedKalman(IKalmanObserver centre, int centreAgent, IKalmanObserver[] agents)
    {
        this.centre = centre;
        this.centreAgent = centreAgent;
        this.agents = agents;
        isAbsent = new bool[agents.Length];
        body = new byte[agents[0].Shape.MaxMessageBytes];
        scratch = new double[centre.Shape.States * centre.Shape.States];
    }

    public ReadOnlySpan<Innovation> Innovations => centre.Innovations;

    /// <summary>An agent's filter alone, which is stepped with this one.</summary>
    public IKalmanObserver Alone(int agent) => agents[agent - 1];

    public void Reset(long firstStep)
    {
        centre.Reset(firstStep);
        foreach (var agent in agents)
        {
            agent.Reset(firstStep);
        }
    }

    /// <summary>An agent that comes back starts afresh in the present step, where it may be given a prior.</summary>
    public void SetPresent(int agent, bool isPresent)
    {
        if (isPresent && isAbsent[agent - 1])
        {
            Alone(agent).Reset(centre.CurrentStep);
        }

        isAbsent[agent - 1] = !isPresent;
    }

    public bool SetPrior(int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> std)
    {
        centre.SetPrior(agent, state, std);
        return Alone(agent).SetPrior(agent, state, std);
    }

    /// <summary>As <see cref="IKalmanObserver.AddSample"/>, but a sample of another agent is never unknown here.</summary>
    public SampleOutcome AddSample(
        int agent, int sensor, int other, StepTime time, ReadOnlySpan<double> values, ReadOnlySpan<double> std)
    {
        if (agent == centreAgent)
        {
            centre.AddSample(sensor, other, time, values, std);
        }

        var outcome = Alone(agent).AddSample(sensor, other, time, values, std);
        return outcome == SampleOutcome.UnknownOther && other <= agents.Length ? SampleOutcome.Accepted : outcome;
    }

    public void Advance()
    {
        for (var agent = 1; agent <= agents.Length; agent++)
        {
            if (!isAbsent[agent - 1])
            {
                centre.ReadMessage(agent, centre.CurrentStep, body.AsSpan(0, Alone(agent).WriteMessage(body)));
                Alone(agent).Advance();
            }
        }

        centre.Advance();
    }

    public bool GetState(int agent, Span<double> state) => BestInformedOf(agent).GetState(agent, state);

    public bool GetCovariance(int agent, Span<double> covariance) => BestInformedOf(agent).GetCovariance(agent, covariance);

    /// <summary>
    /// The centre takes a newcomer's samples only from the step in which it admits it. Until it has caught up, the newcomer's own
    /// filter knows more.
    /// </summary>
    private IKalmanObserver BestInformedOf(int agent)
    {
        var isOpen = centreAgent == 0;
        return isOpen && !isAbsent[agent - 1] && TotalVariance(Alone(agent), agent) < TotalVariance(centre, agent) / 2
            ? Alone(agent)
            : centre;
    }

    /// <summary>Infinite for an agent that the filter does not track.</summary>
    private double TotalVariance(IKalmanObserver filter, int agent)
    {
        if (!filter.GetCovariance(agent, scratch))
        {
            return double.PositiveInfinity;
        }

        var total = 0.0;
        for (var diagonal = 0; diagonal < scratch.Length; diagonal += filter.Shape.States + 1)
        {
            total += scratch[diagonal];
        }

        return total;
    }
}
