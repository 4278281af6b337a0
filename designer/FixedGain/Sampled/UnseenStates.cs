using System.Numerics;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>Names the states that move in a mode which no output sees and which does not decay.</summary>
internal static class UnseenStates
{
    /// <summary>A state takes part in a mode when it has this share of the mode's largest entry.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>The wording of an observer's failures, with those states named.</summary>
    public static RiccatiWording Wording(AgentModel agent)
    {
        var noise = 1e-7 * agent.A.Norm();
        var states = Reachability.UnreachedModes(agent.A.Transpose(), agent.C.Transpose())
            .Where(mode => mode.Real >= -noise)
            .SelectMany(mode => StatesOf(agent, mode))
            .Distinct().Order().Select(state => $"'{agent.States[state]}'").ToList();
        if (states.Count == 0)
        {
            return RiccatiWording.Observer;
        }

        var named = states.Count == 1
            ? $"the state {states[0]}"
            : $"some combination of the states {string.Join(", ", states[..^1])} and {states[^1]}";
        return RiccatiWording.Observer with { Unreached = $"{RiccatiWording.Observer.Unreached}: none shows {named}" };
    }

    // The unseen directions v of a mode μ solve (A − μI) v = 0 and C v = 0, here with real and imaginary parts stacked.
    private static IEnumerable<int> StatesOf(AgentModel agent, Complex mode)
    {
        var n = agent.A.RowCount;
        var shifted = agent.A - (mode.Real * Matrices.Identity(n));
        var turn = mode.Imaginary * Matrices.Identity(n);
        var equations = Matrices.Blocks([shifted, turn], [-turn, shifted], [agent.C, null], [null, agent.C]);
        var svd = equations.Svd();
        var zero = Math.Max(2 * svd.S.Minimum(), 1e-9 * svd.S.Maximum());
        return from row in Enumerable.Range(0, 2 * n)
               where svd.S[row] <= zero
               let direction = svd.VT.Row(row)
               from entry in Enumerable.Range(0, 2 * n)
               where Math.Abs(direction[entry]) > LeastShare * direction.AbsoluteMaximum()
               select entry % n;
    }
}
