using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>
/// The cost when each message is lost with probability p. A link's term is then (1 − p) times itself, which is the lossless
/// network with weaker coupling, plus white noise of p(1 − p) times the term's covariance. That noise raises the error, the error
/// raises the noise, and the cost is the sum of these rounds. It diverges when a round is no smaller than the one before.
/// </summary>
internal sealed class MessageLoss
{
    public static readonly double[] Rates = [0.1, 0.2, 0.5];

    /// <summary>The most states, delay lines included, of a network that is solved as a whole.</summary>
    private const int MaxExactSize = 200;

    private const int MaxRounds = 200;

    private readonly SampledModel model;
    private readonly Gains gains;
    private readonly Graph graph;
    private readonly CoupledLoop loop;
    private readonly double rate;
    private readonly FleetCovariance mean;

    public MessageLoss(FleetCovariance fleet, Graph graph, double rate)
    {
        (model, gains, this.graph, this.rate, loop) = (fleet.Model, fleet.Gains, graph, rate, fleet.Model.Dynamics(fleet.Gains));
        mean = new FleetCovariance(model, gains.Weakened(1 - rate), fleet.Spectrum);
    }

    private double Spread => rate * (1 - rate);

    public LossCost Cost(double spectralRadius)
    {
        if (gains.IsUncoupled || mean.Spectrum.LambdaMax == 0)
        {
            return Result(mean.Rule.IsExact ? LossMethod.Exact : LossMethod.Estimated, 0);
        }

        var alike = graph.Shape is Topology.Ring or Topology.Complete;
        return alike || graph.Agents > LaplacianSpectrum.DenseAgents || !mean.Rule.IsExact ? AgentsAlike(exactly: alike)
            : graph.Agents * loop.Size <= MaxExactSize ? Result(LossMethod.Exact, WholeNetwork())
            : new LossSimulation(loop, graph, rate) is var simulation && simulation.Settles(spectralRadius)
                ? Simulated(simulation)
            : AgentsAlike(exactly: false);
    }

    /// <summary>The sum of a series whose terms soon fall, or grow, by a constant ratio; null when they grow.</summary>
    private double? SumOfRounds(Func<double> next)
    {
        var (sum, last, lastRatio, lastTotal) = (0.0, double.NaN, double.NaN, double.NaN);
        for (var round = 0; round < MaxRounds; round++)
        {
            var term = next();
            if (term == 0)
            {
                return sum;
            }

            var ratio = term / last;
            sum += term;
            var total = ratio < 1 ? sum + term * ratio / (1 - ratio) : double.NaN;
            if (Math.Abs(total - lastTotal) <= 1e-7 * (mean.Cost + total) || !double.IsFinite(term)
                || (ratio >= 1 && Math.Abs(ratio - lastRatio) <= 1e-3 * (ratio - 1)))
            {
                return double.IsFinite(total) ? total : null;
            }

            (last, lastRatio, lastTotal) = (term, ratio, total);
        }

        return double.IsFinite(lastTotal) ? lastTotal : null;
    }

    private LossCost Result(LossMethod method, double? extra) => new(rate, method, Diverges: extra is null, mean.Cost + extra);

    private LossCost Simulated(LossSimulation simulation) => simulation.Run(FirstNoise()) is var (extra, error)
        ? Result(LossMethod.Simulated, extra) with { StandardError = error }
        : Result(LossMethod.Simulated, null);

    /// <summary>What mode λ gives to the covariance of a link's term, apart from the relative sensor's own noise.</summary>
    private Matrix TermCovariance(double lambda) =>
        loop.U.Congruence(model.Seen(mean.At(lambda))) + gains.K.Congruence(model.OwnNoise(lambda));

    /// <summary>Each agent's loss noise in the first round.</summary>
    private Matrix[] FirstNoise()
    {
        var evd = LaplacianSpectrum.Decompose(graph);
        var (vectors, modes, n) = (evd.EigenVectors, mean.Spectrum.Modes, model.States);
        var ofMode = new List<double[]>();
        foreach (var (lambda, weight) in modes)
        {
            ofMode.AddRange(Enumerable.Repeat(Flat.Of(TermCovariance(lambda)), (int)weight));
        }

        return [.. Enumerable.Range(1, graph.Agents).Select(OfAgent)];

        Matrix OfAgent(int agent)
        {
            var around = graph.Neighbours(agent);
            var sum = (around.Count * gains.M.Congruence(model.EdgeNoise)).ToColumnMajorArray();
            for (var k = 0; k < graph.Agents; k++)
            {
                var share = 0.0;
                foreach (var other in around)
                {
                    var difference = vectors[agent - 1, k] - vectors[other - 1, k];
                    share += difference * difference;
                }

                Flat.AddScaled(sum, share, ofMode[k]);
            }

            return Spread * Matrix.Build.Dense(n, n, sum);
        }
    }

    /// <summary>Each round is one Lyapunov equation of the whole network.</summary>
    private double? WholeNetwork()
    {
        var (n, size, agents) = (model.States, loop.Size, graph.Agents);
        var lyapunov = Lyapunov.Discrete((loop with { U = (1 - rate) * loop.U }).OnNetwork(graph));
        var (noise, term) = (FirstNoise(), loop.U * loop.V);
        return SumOfRounds(() =>
        {
            var all = Matrices.Zeros(agents * size, agents * size);
            for (var i = 0; i < agents; i++)
            {
                all.SetSubMatrix(i * size, i * size, noise[i]);
            }

            var (covariance, cost) = (lyapunov.Solve(all), 0.0);
            for (var i = 1; i <= agents; i++)
            {
                var differences = Matrices.Zeros(n, n);
                foreach (var j in graph.Neighbours(i))
                {
                    differences += Block(i, i) + Block(j, j) - Block(i, j) - Block(j, i);
                }

                (noise[i - 1], cost) = (Spread * term.Congruence(differences), cost + Block(i, i).Trace());
            }

            return cost;

            Matrix Block(int i, int j) => covariance.SubMatrix((i - 1) * size, n, (j - 1) * size, n);
        });
    }

    /// <summary>When every agent has the same loss noise, as on a ring or a complete graph, the network stays modal.</summary>
    private LossCost AgentsAlike(bool exactly)
    {
        var rule = model.Affordable(mean.Spectrum, solvesPerMode: 20, leastPointsPerPanel: 2);
        var (term, silent) = (loop.U * loop.V, Matrices.Zeros(model.Outputs, model.Outputs));
        var sensor = gains.M.Congruence(model.EdgeNoise) / 2;
        var noise = OverLinks(mean.Rule, [.. mean.Rule.Modes.Select(mode => TermCovariance(mode.Lambda) + sensor)]);
        var extra = SumOfRounds(() =>
        {
            var covariances = model.ForEach(rule.Modes, Response);
            noise = OverLinks(rule, Array.ConvertAll(covariances, covariance => term.Congruence(covariance)));
            return rule.Modes.Select((mode, k) => mode.Weight * covariances[k].Trace()).Sum();
        });
        return Result(exactly && rule.IsExact ? LossMethod.Exact : LossMethod.Estimated, extra);

        Matrix Response(double lambda)
        {
            var coupling = -lambda * (1 - rate) * loop.U;
            var driven = new ErrorLoop(model.F, model.F.Congruence(noise), model.C, silent, gains.L, coupling, model.Delay);
            return noise + (model.Solve(driven, withGradient: false)?.Covariance ?? double.NaN * noise);
        }
    }

    /// <summary>The mean agent's loss noise: over all edges mode λ counts λ times, and each edge has two ends.</summary>
    private Matrix OverLinks(Spectrum rule, Matrix[] ofMode) =>
        2 * Spread / graph.Agents
        * rule.Modes.Select((mode, k) => mode.Weight * mode.Lambda * ofMode[k]).Aggregate((a, b) => a + b);
}
