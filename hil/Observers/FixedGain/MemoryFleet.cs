using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>Steps every agent's observer in lockstep, at the design's delay, on one thread and without allocating.</summary>
internal sealed class MemoryFleet : IFleetUnderTest
{
    private readonly FleetLayout layout;
    private readonly Conditions conditions;
    private readonly MemoryAgent[] agents;
    private readonly LinkTally tally;
    private uint step;

    /// <param name="layout">The fleet.</param>
    /// <param name="observerOf">Makes the observer of an agent, numbered from 1.</param>
    /// <param name="definitionOf">Describes that agent.</param>
    /// <param name="conditions">Read at every step; null for lossless links.</param>
    public MemoryFleet(
        FleetLayout layout, Func<int, IObserver> observerOf, Func<int, AgentDefinition> definitionOf,
        Conditions? conditions = null)
    {
        (this.layout, this.conditions, tally) = (layout, conditions ?? new Conditions(layout), new LinkTally(layout));
        agents = [.. Enumerable.Range(1, layout.Agents).Select(agent => new MemoryAgent(observerOf(agent), definitionOf(agent)))];
        Estimates = new AgentTable(layout.Agents, layout.States);
        Commands = new AgentTable(layout.Agents, layout.Inputs);
        Answers = new Answer[layout.Agents];
    }

    public string Name => IFleetUnderTest.Title;

    public AgentTable Estimates { get; }

    public AgentTable Commands { get; }

    public Answer[] Answers { get; }

    /// <summary>An agent's last step in full, with its innovations and what the gate rejected.</summary>
    public StepResult ResultOf(int agent) => agents[agent - 1].Stepper.Result;

    /// <summary>The number of neighbours of which an agent rejected a term in its last step.</summary>
    public int GatedNeighboursOf(int agent)
    {
        var count = 0;
        for (var slot = 0; slot < layout.Degree(agent); slot++)
        {
            count += agents[agent - 1].Stepper.IsGated(slot) ? 1 : 0;
        }

        return count;
    }

    public IReadOnlyList<LinkStatistics> LinkStatistics() => tally.ToList();

    /// <summary>Returns every observer to its state before the first step.</summary>
    public void Reset() => Array.ForEach(agents, agent => agent.Stop());

    public void Step(FleetSamples samples)
    {
        for (var index = 0; index < agents.Length; index++)
        {
            if (!conditions.Down[index])
            {
                agents[index].Begin(step, samples, conditions);
            }
        }

        for (var agent = 1; agent <= agents.Length; agent++)
        {
            Receive(agent);
            Finish(agent);
        }

        step++;
    }

    // The inbox holds a message until it is due and would drop a late one, so when it arrives matters no further.
    private void Receive(int agent)
    {
        for (int link = layout.FirstLink(agent), end = link + layout.Degree(agent); link < end; link++)
        {
            var sender = layout.Neighbour(link) - 1;
            if (!conditions.Down[sender])
            {
                tally.Count(link, conditions.Lag[link]);
                if (conditions.InTime(link))
                {
                    agents[agent - 1].Inbox.Offer(agents[sender].Stepper.MessageTo(agent));
                }
            }
        }
    }

    private void Finish(int number)
    {
        var agent = agents[number - 1];
        if (conditions.Down[number - 1])
        {
            agent.Stop();
            Estimates[number].Fill(double.NaN);
            Commands[number].Fill(double.NaN);
            Answers[number - 1] = Answer.Off;
            return;
        }

        agent.Stepper.Finish(agent.Inbox);
        var result = agent.Stepper.Result;
        result.State.CopyTo(Estimates[number]);
        result.Command.AsSpan(0, result.HasCommand ? layout.Inputs : 0).CopyTo(Commands[number]);
        Answers[number - 1] = Answer.Given;
    }
}
