using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>One agent's generated code behind the runtime's own step and inbox, without any I/O.</summary>
internal sealed class MemoryAgent(IObserver observer, AgentDefinition definition)
{
    private readonly Sample sample = new(observer.Shape);
    private bool running;

    public AgentStepper Stepper { get; } = new(observer, definition);

    public NeighbourInbox Inbox { get; } = new(definition, observer.Shape);

    /// <summary>Takes in the agent's share of the samples, and forms its message.</summary>
    public void Begin(uint step, FleetSamples samples, Conditions conditions)
    {
        var agent = definition.Agent;
        if (!running)
        {
            running = true;
            Inbox.Start(step);
        }

        samples.CopyTo(sample, agent, withReference: !conditions.ReferenceLost[agent - 1]);
        if (conditions.Corruption[agent - 1] >= 0)
        {
            sample.Clear();
        }

        Stepper.Begin(step, sample);
    }

    /// <summary>Forgets everything, as a node does that is switched off.</summary>
    public void Stop()
    {
        running = false;
        Stepper.Reset();
        Inbox.Clear();
    }
}
