using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Signals;

/// <summary>
/// Where each agent and each directed link lies in a fleet's flat arrays. Agents are numbered from 1. Links are numbered from 0,
/// agent by agent and within an agent by neighbour slot.
/// </summary>
internal abstract class FleetLayout
{
    /// <summary>A million edges, which is the limit of a list of edges too.</summary>
    private const int MaxCompleteAgents = 1414;

    private readonly int[] firstLink;
    private readonly int[] owners;
    private readonly int[] neighbours;
    private readonly int[] reverse;

    /// <param name="spec">The fleet.</param>
    /// <param name="heardBy">The agents whose messages an agent takes, in ascending order. Links go both ways.</param>
    protected FleetLayout(FleetSpec spec, Func<int, IEnumerable<int>> heardBy)
    {
        if (spec.Graph is { Topology: Topology.Complete, Agents: > MaxCompleteAgents })
        {
            throw new InputException($"{spec.Source}: a complete graph can be run up to the limit of {MaxCompleteAgents} agents");
        }

        Spec = spec;
        Agents = spec.Graph.Agents;
        States = spec.States.Count;
        Inputs = spec.Inputs.Count;
        firstLink = new int[Agents + 1];
        var (owner, neighbour) = (new List<int>(), new List<int>());
        for (var agent = 1; agent <= Agents; agent++)
        {
            neighbour.AddRange(heardBy(agent));
            owner.AddRange(Enumerable.Repeat(agent, neighbour.Count - owner.Count));
            firstLink[agent] = neighbour.Count;
        }

        (owners, neighbours) = ([.. owner], [.. neighbour]);
        reverse = [.. Enumerable.Range(0, Links).Select(link => LinkOf(neighbours[link], owners[link]))];
    }

    public FleetSpec Spec { get; }

    /// <summary>Null for an open loop.</summary>
    public abstract ControllerSpec? Controller { get; }

    public abstract GapMap Gaps { get; }

    /// <summary>Whether agents may join and leave.</summary>
    public virtual bool IsOpen => false;

    /// <summary>The two states that are an agent's place in the plane; empty where there are none.</summary>
    public virtual int[] Plane => [];

    /// <summary>The states that wrap at ±π.</summary>
    public virtual int[] AngleStates => [];

    /// <summary>Whether a node gives a covariance, and estimates of the agents that it hears.</summary>
    public virtual bool TracksWindow => false;

    /// <summary>Whether a message that comes after the design's delay is still of use.</summary>
    public virtual bool UsesLateMessages => false;

    /// <summary>Messages leave in the steps that are multiples of this.</summary>
    public virtual int MessageSteps => 1;

    /// <summary>A message that takes so many steps is used after the next one.</summary>
    public int OvertakenAfter => UsesLateMessages ? Spec.DelaySteps + MessageSteps + 1 : 1;

    public int Agents { get; }

    public int States { get; }

    public int Inputs { get; }

    /// <summary>Twice the number of edges.</summary>
    public int Links => neighbours.Length;

    /// <summary>The link in an agent's slot 0; those of its other slots follow.</summary>
    public int FirstLink(int agent) => firstLink[agent - 1];

    public int Degree(int agent) => firstLink[agent] - firstLink[agent - 1];

    /// <summary>The agent whose slot this link is.</summary>
    public int Owner(int link) => owners[link];

    /// <summary>The agent at the link's far end.</summary>
    public int Neighbour(int link) => neighbours[link];

    /// <summary>The same edge as its far end sees it.</summary>
    public int Reverse(int link) => reverse[link];

    /// <summary>The link in which an agent keeps a neighbour; negative when the two share no edge.</summary>
    public int LinkOf(int agent, int neighbour) => Array.BinarySearch(neighbours, FirstLink(agent), Degree(agent), neighbour);
}
