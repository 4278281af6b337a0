using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>The steady state of a whole fleet under gains that are known to be stable: a covariance per mode.</summary>
internal sealed class FleetCovariance
{
    private readonly Dictionary<double, Matrix> known = [];

    public FleetCovariance(SampledModel model, Gains gains, Spectrum spectrum, Action<string>? progress = null)
    {
        (Model, Gains, Spectrum, Progress) = (model, gains, spectrum, progress);
        Rule = model.Affordable(spectrum, solvesPerMode: 1, leastPointsPerPanel: 4);
        progress?.Invoke("predicting the errors");
        var covariances = model.ForEach(Rule.Modes, lambda => model.Covariance(gains, lambda));
        for (var k = 0; k < covariances.Length; k++)
        {
            known[Rule.Modes[k].Lambda] = covariances[k] ?? throw new DesignException(
                "the observer settles too slowly to predict its error. Use a longer design.sample_time");
        }
    }

    public SampledModel Model { get; }

    public Gains Gains { get; }

    public Spectrum Spectrum { get; }

    public Action<string>? Progress { get; }

    /// <summary>The modes that costs are summed over.</summary>
    public Spectrum Rule { get; }

    /// <summary>Σᵢ E‖x̂ᵢ − xᵢ‖².</summary>
    public double Cost => Sum(lambda => At(lambda).Trace());

    /// <summary>The covariance of the estimate's error in a mode of the <see cref="Rule"/>.</summary>
    public Matrix At(double lambda) => known[lambda];

    public SampledDesign ToDesign(Matrix? b) => new()
    {
        F = Model.F,
        G = b is null ? Matrices.Zeros(Model.States, 1) : Model.HoldIntegral * b,
        L = Gains.L,
        K = Gains.K,
        M = Gains.M,
        Cost = Cost,
        CostUncoupled = UncoupledCost(),
        CostCentralized = Sum(Model.CentralizedCost),
        CostIsEstimate = !Rule.IsExact,
        ResidualStd = ResidualStd(),
    };

    public double UncoupledCost() => new FleetCovariance(Model, Gains.Uncoupled(Model.Kalman.Gain), Spectrum).Cost;

    private double Sum(Func<double, double> termOf)
    {
        var sum = 0.0;
        foreach (var (lambda, weight) in Rule.Modes)
        {
            sum += weight * termOf(lambda);
        }

        return sum;
    }

    /// <summary>
    /// An agent's variance is a mean over the modes, and that of a difference twice a mean over the modes with λ > 0.
    /// So the largest mode bounds them for every agent and edge.
    /// </summary>
    private ResidualStd ResidualStd()
    {
        var m = Model.Outputs;
        var (own, difference, relative) = (new double[m], new double[m], new double[m]);
        foreach (var (lambda, _) in Rule.Modes)
        {
            var seen = Model.Seen(At(lambda));
            var residual = seen + Model.OwnNoise(lambda);
            for (var o = 0; o < m; o++)
            {
                own[o] = Math.Max(own[o], Math.Sqrt(residual[o, o]));
                if (lambda > 0 || Rule.Modes.Count == 1)
                {
                    difference[o] = Math.Max(difference[o], Math.Sqrt(2 * residual[o, o]));
                    var sensor = Model.EdgeNoise[o, o];
                    relative[o] = sensor > 0 ? Math.Max(relative[o], Math.Sqrt(2 * seen[o, o] + sensor)) : 0;
                }
            }
        }

        return new ResidualStd(own, difference, relative);
    }
}
