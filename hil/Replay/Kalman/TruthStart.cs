using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>An agent's prediction for its first step.</summary>
internal sealed record Prior(int Agent, double[] State, double[] Std);

/// <summary>Starts agents at their true states. A state without a truth starts as the design has it.</summary>
internal sealed class TruthStart
{
    private readonly KalmanSpec spec;
    private readonly IReadOnlyList<double> std;
    private readonly PerAgent designStd;

    public TruthStart(CompiledKalman code, IReadOnlyList<double> std)
    {
        spec = code.Spec;
        this.std = std;
        designStd = code.StartStd;
    }

    /// <summary>Null if none of its states is known.</summary>
    public Prior? PriorOf(int agent, ReadOnlySpan<double> truth)
    {
        if (!truth.ContainsAnyExcept(double.NaN))
        {
            return null;
        }

        var prior = new Prior(agent, spec.X0?.Of(agent).ToArray() ?? new double[truth.Length], [.. designStd.Of(agent)]);
        for (var state = 0; state < truth.Length; state++)
        {
            if (!double.IsNaN(truth[state]))
            {
                prior.State[state] = truth[state];
                prior.Std[state] = std[state];
            }
        }

        return prior;
    }
}
