using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>One estimator's errors over every step that it is shown, for every agent and edge.</summary>
internal sealed class FleetErrors(string name, FleetLayout layout)
{
    private readonly OutputMap outputs = new(layout.Spec.Agent);
    private readonly AgentTable errors = new(layout.Agents, layout.States);
    private readonly ErrorSummary[] states = new ErrorSummary[layout.Agents * layout.States];
    private readonly ErrorSummary[] gaps = new ErrorSummary[layout.Links * layout.Outputs];

    /// <summary>The estimator's name.</summary>
    public string Name => name;

    /// <summary>x̂ − x of one state, over the whole fleet.</summary>
    public ErrorSummary State(int state) =>
        ErrorSummary.Of(Enumerable.Range(1, layout.Agents).Select(agent => State(state, agent)));

    public ErrorSummary State(int state, int agent) => states[(agent - 1) * layout.States + state];

    /// <summary>The error of C(xᵢ − xⱼ) in one output, over every edge.</summary>
    public ErrorSummary Gap(int output) =>
        ErrorSummary.Of(Enumerable.Range(1, layout.Agents).Select(agent => Gap(output, agent)));

    /// <summary>The same over the edges from an agent to those with lower numbers: in a line, the gap to the car ahead.</summary>
    public ErrorSummary Gap(int output, int agent) =>
        ErrorSummary.Of(
            Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)).Select(link => gaps[link * layout.Outputs + output]));

    public void Add(AgentTable truth, AgentTable estimates)
    {
        for (var index = 0; index < states.Length; index++)
        {
            states[index].Add(errors.Values[index] = estimates.Values[index] - truth.Values[index]);
        }

        for (var link = 0; link < layout.Links; link++)
        {
            var (agent, neighbour) = (layout.Owner(link), layout.Neighbour(link));
            for (var output = 0; neighbour < agent && output < layout.Outputs; output++)
            {
                gaps[link * layout.Outputs + output].Add(
                    outputs.Of(output, errors[agent]) - outputs.Of(output, errors[neighbour]));
            }
        }
    }
}
