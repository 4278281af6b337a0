using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Files.Documents;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>What a spec may say, but its author probably did not mean.</summary>
internal static class SpecWarnings
{
    public static IEnumerable<string> OfFixedGains(Spec spec, Section root) =>
        OfAnyMethod(spec, root, isDiscrete: false).Concat(SharedNoise(spec, root));

    public static IEnumerable<string> OfAnyMethod(FleetSpec spec, Section root, bool isDiscrete) =>
        TimeDomain(root.Table("agent"), spec.SampleTime, isDiscrete).Concat(Isolated(spec.Graph, root.Table("network")));

    private static IEnumerable<string> TimeDomain(Section agent, double sampleTime, bool isDiscrete)
    {
        if (agent["A"] is not { } entry)
        {
            yield break;
        }

        var a = entry.AsMatrix();
        var modes = Eigenvalues.Of(a);

        // Stable and integrating modes, once sampled, lie in the unit disc; one at least near 1, and none far left of 0.
        var looksDiscrete = modes.All(mode => mode.Magnitude <= 1.1 && mode.Real >= -1e-9) && modes.Any(mode => mode.Real >= 0.5);
        if (agent["discrete"] is null && looksDiscrete)
        {
            yield return entry.Warning(Invariant(
                $"looks like a discrete matrix, but is read as continuous, dx/dt = A x. If it is the step of {sampleTime} s, ")
                + "x[k+1] = A x[k], set agent.discrete = true; if not, agent.discrete = false ends this warning");
        }

        // A step that keeps nothing of any state, or turns it over, is how a continuous matrix looks when taken as discrete.
        if (isDiscrete && a.Diagonal().All(value => value <= 0) && modes.All(mode => mode.Real <= 1e-9))
        {
            yield return entry.Warning("looks like a continuous matrix, but agent.discrete = true reads it as x[k+1] = A x[k]");
        }
    }

    private static IEnumerable<string> Isolated(Graph graph, Section network)
    {
        if (network["edges"] is not { } edges || graph.Agents == 1)
        {
            yield break;
        }

        int[] isolated = [.. Enumerable.Range(1, graph.Agents).Where(agent => graph.Neighbours(agent).Count == 0)];
        if (isolated.Length > 0)
        {
            yield return edges.Warning(
                $"leaves {AgentRanges.Describe(isolated)} isolated: without a link, an agent has only its own sensors");
        }
    }

    private static IEnumerable<string> SharedNoise(Spec spec, Section root)
    {
        var isCoupled = spec.Weights.Q2.Enumerate().Any(weight => weight != 0);
        if (!spec.RelativeSensing && isCoupled && root.Table("weights")["relative_std"] is { } entry)
        {
            yield return entry.Warning(
                "is given without network.relative_sensing = true, so it is taken to describe noise that neighbours' own sensors "
                + "share. If their noises are independent, the predicted gain is not real and coupling does harm. "
                + "For a sensor between agents, such as a radar, set network.relative_sensing = true");
        }
    }
}
