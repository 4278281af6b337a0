using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>How the agents' errors decay without noise, as in the paper's figures.</summary>
internal static class TransientCharts
{
    private const int MostStates = 4;
    private const int MostSteps = 20_000;

    /// <summary>The initial error of each agent that is drawn: unlike one another, and not zero on average.</summary>
    private static readonly double[] Start = [1, -0.6, 0.7, -0.2, 0.3, -0.9, 0.5, 0.1];

    /// <summary>A chart for each of the first states.</summary>
    public static IReadOnlyList<Chart> Of(FixedGainDesign design, DesignCurves curves)
    {
        var (spec, agents) = (design.Spec, Math.Min(design.Spec.Graph.Agents, Start.Length));
        var steps = (int)Math.Clamp(1.5 * design.Certificate.SettlingTime / spec.SampleTime, 20, MostSteps);
        var start = Matrix<double>.Build.Dense(agents, spec.Agent.States.Count, (agent, _) => Start[agent]);
        var errors = curves.Transient(start, Graph.FromEdges(agents, GraphPicture.EdgesAmongFirst(spec.Graph, agents)))
            .Take(steps + 1).ToList();
        double[] times = [.. errors.Select((_, step) => step * spec.SampleTime)];
        return [.. spec.Agent.States.Take(MostStates).Select((name, state) => new Chart(
            $"{spec.Name}: error in {name}", "time (s)", FleetSpec.WithUnit("error", spec.UnitOfState(state)))
        {
            Curves = [.. Enumerable.Range(0, agents).Select(agent =>
                new Curve($"agent {agent + 1}", times, [.. errors.Select(error => error[agent, state])], Palette.Of(agent)))],
        })];
    }

    public static string Scope(Graph graph) =>
        graph.Agents > Start.Length ? $", for the first {Start.Length} agents and the links among them" : "";
}
