using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

/// <summary>
/// The node's equations written out agent by agent and link by link, with no use of modes, as a second method for small networks.
/// The state is every ε̄ᵢ, then every link's term for each step that it is under way.
/// </summary>
internal sealed class WholeNetwork
{
    private readonly (int To, int From)[] links;
    private readonly Matrix own, terms, noise, f, w;
    private readonly int n, errors, size;

    /// <param name="spec">The fleet.</param>
    /// <param name="gains">The gains.</param>
    /// <param name="blind">An agent without its own sensors.</param>
    public WholeNetwork(Spec spec, Gains gains, int blind = 0)
    {
        var (model, agents, edges) = (new SampledModel(spec), spec.Graph.Agents, spec.Graph.Edges.ToArray());
        var (m, h, each) = (model.Outputs, spec.SampleTime, Matrices.Identity(agents));
        links = [.. edges, .. edges.Select(edge => (edge.To, edge.From))];
        (n, errors) = (model.States, agents * model.States);
        size = errors + spec.DelaySteps * links.Length * n;
        (f, w) = (each.KroneckerProduct(model.F), each.KroneckerProduct(model.W));

        var incidence =
            Matrix.Build.Dense(links.Length, agents, (k, i) => links[k].To == i + 1 ? 1 : links[k].From == i + 1 ? -1 : 0);
        var laplacian = incidence.TransposeThisAndMultiply(incidence) / 2;
        var information =
            each.KroneckerProduct(spec.Weights.Q1) + (spec.RelativeSensing ? 0 : 1) * laplacian.KroneckerProduct(spec.Weights.Q2);
        noise = (h * information).Inverse()
            .DiagonalStack(Matrices.Identity(edges.Length).KroneckerProduct((h * spec.Weights.Q2).PseudoInverse()));

        // Everything is a linear function of the state, the own sensors' noise and the relative sensors' noise, in that order.
        var all = Matrices.Identity(size + noise.RowCount);
        var seen = each.KroneckerProduct(model.C) * Slice(all, 0, errors);
        var e = seen + Slice(all, size, agents * m);
        var edgeNoise = Slice(all, size + agents * m, edges.Length * m);
        var relative = incidence.KroneckerProduct(Matrices.Identity(m)) * seen + edgeNoise.Stack(-edgeNoise);
        var sighted = incidence.MapIndexed((k, _, entry) => links[k].To == blind || links[k].From == blind ? 0 : entry);
        var fresh = sighted.KroneckerProduct(gains.K) * e + Matrices.Identity(links.Length).KroneckerProduct(gains.M) * relative;
        terms = size == errors ? fresh : fresh.Stack(Slice(all, errors, size - errors));
        own = Slice(all, 0, errors) - each.MapIndexed((i, _, entry) => i + 1 == blind ? 0 : entry).KroneckerProduct(gains.L) * e;
    }

    public double SpectralRadius => Eigenvalues.SpectralRadius(Step(Estimate(lost: 0)).SubMatrix(0, size, 0, size));

    /// <summary>
    /// The covariance of all ε̂ᵢ, by the mean over every pattern of lost messages; null when it grows without bound.
    /// </summary>
    public Matrix? Covariance(double loss = 0)
    {
        var patterns = Enumerable.Range(0, loss == 0 ? 1 : 1 << links.Length)
            .Select(lost => (
                Chance: Math.Pow(loss, int.PopCount(lost)) * Math.Pow(1 - loss, links.Length - int.PopCount(lost)),
                Estimate: Estimate(lost)))
            .ToArray();
        var steps = Array.ConvertAll(patterns, pattern => Step(pattern.Estimate));
        var disturbance = Matrices.Identity(size).SubMatrix(0, size, 0, errors).Congruence(w);
        var state = disturbance;
        if (loss == 0)
        {
            var driven = steps[0].SubMatrix(0, size, size, noise.RowCount).Congruence(noise);
            state = Lyapunov.Discrete(steps[0].SubMatrix(0, size, 0, size)).Solve(disturbance + driven);
        }

        for (var before = 0.0; loss > 0 && state.Trace() > before * (1 + 1e-10);)
        {
            if ((before = state.Trace()) > 1e9)
            {
                return null;
            }

            state = disturbance + Mean(k => steps[k]);
        }

        return Mean(k => patterns[k].Estimate);

        Matrix Mean(Func<int, Matrix> map) =>
            patterns.Select((pattern, k) => pattern.Chance * map(k).Congruence(state.DiagonalStack(noise)))
                .Aggregate((a, b) => a + b);
    }

    private Matrix Estimate(int lost)
    {
        var delivered = Matrix.Build.Dense(
            errors / n, links.Length, (i, k) => links[k].To == i + 1 && (lost == 0 || (lost >> k & 1) == 0) ? 1 : 0);
        return own - delivered.KroneckerProduct(Matrices.Identity(n)) * Slice(terms, size - errors, links.Length * n);
    }

    private Matrix Step(Matrix estimate) => size == errors ? f * estimate : (f * estimate).Stack(Slice(terms, 0, size - errors));

    private static Matrix Slice(Matrix matrix, int top, int rows) => matrix.SubMatrix(top, rows, 0, matrix.ColumnCount);
}
