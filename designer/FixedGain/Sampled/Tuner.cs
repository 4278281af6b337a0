using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>
/// Finds the gains of least sampled cost that are stable for every λ in [0, λmax], starting from the Kalman gain.
/// </summary>
internal sealed class Tuner
{
    /// <summary>
    /// The arithmetic operations to spend. A budget of work, unlike one of time, gives the same gains on every run.
    /// </summary>
    private const double Budget = 4e10;

    /// <summary>The weight of a λ that is no eigenvalue but must be stable, as a share of the fleet.</summary>
    private const double GuardShare = 1e-4;

    private const int MaxEvaluations = 1000;

    private const int MaxAttempts = 8;

    /// <summary>After so many evaluations the coordinates are fitted to the gains again.</summary>
    private const int EvaluationsPerRound = 150;

    /// <summary>The guards that are set together once one is needed, in parts of λmax.</summary>
    private static readonly double[] Ladder = [1.0 / 256, 1.0 / 32, 1.0 / 8, 0.3, 0.5, 0.7, 0.9];

    private readonly SampledModel model;
    private readonly double lambdaMax;
    private readonly Action<string>? progress;
    private readonly List<Mode> modes;
    private readonly double work;

    public Tuner(SampledModel model, Spectrum spectrum, Action<string>? progress)
    {
        (this.model, lambdaMax, this.progress, work) = (model, spectrum.LambdaMax, progress, model.Work());
        modes = [.. spectrum.Condensed(work < 1e7 ? 3 : 1).Modes];
        if (lambdaMax > modes[^1].Lambda * (1 + 1e-9))
        {
            Guard(lambdaMax);
        }
    }

    public Gains Tune()
    {
        var uncoupled = Gains.Uncoupled(model.Kalman.Gain);
        var gains = uncoupled;
        for (var attempt = 0; lambdaMax > 0 && attempt < MaxAttempts; attempt++)
        {
            gains = Descend(gains, attempt == 0 ? 1 : 0.2);
            if (Failure(gains) is not { } failure)
            {
                return gains;
            }

            // Stable at every eigenvalue but not between two of them: from now on the cost looks there too.
            var beyond = Array.ConvertAll([1.001, 1.01, 1.05, 1.2], factor => Math.Min(factor * failure, lambdaMax));
            Guard(beyond.MaxBy(model.Dynamics(gains).SpectralRadius));
            Array.ForEach(attempt == 0 ? Ladder : [], share => Guard(share * lambdaMax));
            gains = Gains.Retreats(gains, uncoupled).First(trial => trial == uncoupled || Failure(trial) is null);
        }

        return gains;

        double? Failure(Gains trial) => StabilityProof.FindFailure(model.Dynamics(trial), lambdaMax);
    }

    /// <summary>From the best gains, the best ones that have a common Lyapunov function, with that function.</summary>
    public (Gains Gains, Matrix? Lyapunov) TuneForSwitching(Gains gains)
    {
        var barrier = new SwitchingBarrier(model, lambdaMax);
        gains = barrier.Admit(gains);
        foreach (var share in (double[])[1e-2, 3e-3, 1e-3, 3e-4])
        {
            barrier.Weigh(share * (Cost(gains)?.Cost ?? 0));
            gains = Descend(gains, 0.2, barrier);
        }

        return (gains, barrier.Lyapunov(gains));
    }

    private void Guard(double lambda) => modes.Add(new Mode(lambda, GuardShare * modes.Sum(mode => mode.Weight)));

    private Gains Descend(Gains gains, double shareOfBudget, SwitchingBarrier? barrier = null)
    {
        var allowed =
            (int)Math.Max(20, shareOfBudget * Math.Min(MaxEvaluations, Budget / (work * modes.Count + (barrier?.Work ?? 0))));
        for (var (spent, cost) = (0, double.PositiveInfinity); spent < allowed;)
        {
            var coordinates = new GainCoordinates(model, modes, gains);
            var limit = Math.Min(EvaluationsPerRound, allowed - spent);
            var best = Minimiser.Minimise(Objective, new double[coordinates.Count + (barrier?.Count ?? 0)], limit, 1e-11);
            gains = coordinates.At(best.X);
            barrier?.MoveTo(best.X.AsSpan(coordinates.Count));
            if (best.Evaluations < limit || !(best.Value < cost * (1 - 1e-5)))
            {
                break;
            }

            cost = best.Value;

            double Objective(double[] x, double[] gradient)
            {
                progress?.Invoke($"tuning the gains: trial {spent + 1} of at most {allowed}");
                spent++;
                var trial = coordinates.At(x);
                var penalty = barrier?.At(trial, x.AsSpan(coordinates.Count), gradient.AsSpan(coordinates.Count));
                if ((barrier is not null && penalty is null) || Cost(trial) is not var (value, byGains))
                {
                    return double.PositiveInfinity;
                }

                coordinates.Pull(penalty is null ? byGains : byGains.Plus(1, penalty.Value.Gradient), gradient);
                return value + (penalty?.Value ?? 0);
            }
        }

        return gains;
    }

    private (double Cost, Gains Gradient)? Cost(Gains gains)
    {
        var (cost, gradient) = (0.0, Gains.Uncoupled(0 * gains.L));
        var terms = model.ForEach(modes, lambda => model.CostAndGradient(gains, lambda));
        for (var i = 0; i < terms.Length; i++)
        {
            if (terms[i] is not ( > 0 and var term, var byGains))
            {
                return null;
            }

            (cost, gradient) = (cost + modes[i].Weight * term, gradient.Plus(modes[i].Weight, byGains));
        }

        return (cost, gradient);
    }
}
