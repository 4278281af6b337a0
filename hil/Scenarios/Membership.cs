using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>When an agent is part of its fleet.</summary>
/// <param name="Steps">From its joining to its leaving.</param>
/// <param name="Behind">The vehicle behind which it joins a line; 0 for the last.</param>
internal readonly record struct Membership(StepWindow Steps, int Behind = 0);

/// <summary>Reads a scenario's [[join]] and [[leave]] tables.</summary>
internal sealed class MembershipReader(ScenarioTerms terms, FleetLayout layout, PlantSettings plant)
{
    private readonly Membership[] members = [.. terms.AllAgents.Select(_ => new Membership(new StepWindow(0, terms.Steps)))];

    public static string[] JoinKeys { get; } = ["agents", "at", "behind"];

    public static string[] LeaveKeys { get; } = ["agents", "at"];

    /// <summary>The membership of agent 1, then of agent 2, and so on.</summary>
    public Membership[] Read(IReadOnlyList<Section> joins, IEnumerable<Section> leaves)
    {
        foreach (var table in joins)
        {
            Join(table.Allow(JoinKeys));
        }

        foreach (var table in leaves)
        {
            Leave(table.Allow(LeaveKeys));
        }

        foreach (var table in joins.Where(table => table["behind"] is not null))
        {
            CheckBehind(table);
        }

        return members;
    }

    private void Join(Section table)
    {
        var step = StepOf(table);
        var behind = table["behind"]?.AsInteger(1, layout.Agents) ?? 0;
        foreach (var agent in terms.Agents(table.Required("agents")))
        {
            if (members[agent - 1].Steps.First > 0)
            {
                throw table.Required("agents").Error($"names agent {agent}, which joins already; an agent joins once");
            }

            members[agent - 1] = new Membership(new StepWindow(step, terms.Steps), behind);
        }
    }

    private void Leave(Section table)
    {
        var step = StepOf(table);
        foreach (var agent in terms.Agents(table.Required("agents")))
        {
            var steps = members[agent - 1].Steps;
            if (steps.End < terms.Steps)
            {
                throw table.Required("agents").Error($"names agent {agent}, which leaves already; an agent leaves once");
            }

            if (step <= steps.First)
            {
                throw table.Required("at").Error(
                    $"must be after agent {agent} joins; to switch a node off and on, use the fault kill");
            }

            members[agent - 1] = members[agent - 1] with { Steps = steps with { End = step } };
        }
    }

    private long StepOf(Section table)
    {
        var at = table.Required("at");
        if (!layout.IsOpen)
        {
            throw table.Error(
                "agents join and leave only a Kalman design with topology = \"open\"; the fault kill switches a node off");
        }

        var step = terms.StepInside(at);
        return step > 0 ? step : throw at.Error("must be after the start");
    }

    private void CheckBehind(Section table)
    {
        var entry = table.Required("behind");
        if (plant is not VehicleSettings)
        {
            throw entry.Error("has no effect: it needs a plant of the kind vehicles");
        }

        var (step, ahead) = (StepOf(table), members[entry.AsInteger(1, layout.Agents) - 1].Steps);
        if (ahead.First >= step || ahead.End <= step)
        {
            throw entry.Error($"names vehicle {entry.Describe()}, which is not on the road by then, or has left it");
        }
    }
}
