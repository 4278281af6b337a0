using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>Splits the density of each agent's true state under its estimate into one residual for each known state.</summary>
internal sealed class TruthResiduals(FleetLayout layout)
{
    private readonly StateErrors errorOf = new(layout);
    private readonly double[] errors = new double[layout.States];
    private readonly double[] covariance = new double[layout.States * layout.States];

    public void Add(AgentTable truth, IFleetEstimator estimator, Residuals residuals)
    {
        var n = layout.States;
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            estimator.Covariances![agent].CopyTo(covariance);
            for (var state = 0; state < n; state++)
            {
                errors[state] = errorOf.Of(state, estimator.Estimates[agent], truth[agent]);
            }

            for (var state = 0; state < n; state++)
            {
                if (!double.IsNaN(errors[state]) && covariance[state * (n + 1)] > 0)
                {
                    var residual = new Residual(errors[state], covariance[state * (n + 1)]);
                    residuals.Add(residual with { Channel = (0, (byte)state), Pair = (agent, 0) });
                    Condition(state);
                }
            }
        }
    }

    /// <summary>The later states' errors and covariance, given this one: e₂ − P₂₁e₁/P₁₁ and P₂₂ − P₂₁P₁₂/P₁₁.</summary>
    private void Condition(int known)
    {
        var n = layout.States;
        for (var row = known + 1; row < n; row++)
        {
            var gain = covariance[row * n + known] / covariance[known * n + known];
            errors[row] -= gain * errors[known];
            for (var column = known + 1; column < n; column++)
            {
                covariance[row * n + column] -= gain * covariance[known * n + column];
            }
        }
    }
}
