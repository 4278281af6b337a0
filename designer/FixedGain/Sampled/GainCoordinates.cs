using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>
/// Coordinates X for the gains near an origin, [L K M] = origin + Left·X·Right, in which the cost is about equally curved in
/// every direction, whatever the units. The cost's Hessian is near Λ ⊗ Σ, with Λ the cost of an error in the estimate and Σ the
/// covariance of what the gains multiply; Left and Right undo these two.
/// </summary>
internal sealed class GainCoordinates
{
    private readonly Gains origin;
    private readonly Matrix left;
    private readonly Matrix right;

    /// <param name="model">The agent.</param>
    /// <param name="modes">The modes that the cost sums over.</param>
    /// <param name="origin">Gains that are stable in every mode.</param>
    public GainCoordinates(SampledModel model, IReadOnlyList<Mode> modes, Gains origin)
    {
        this.origin = origin;
        var (n, m) = (model.States, model.Outputs);
        var (sigma, cost) = (Matrices.Zeros(3 * m, 3 * m), 0.0);
        var covariances = model.ForEach(modes, lambda => model.Covariance(origin, lambda));
        for (var k = 0; k < modes.Count; k++)
        {
            var ((lambda, weight), covariance) = (modes[k], covariances[k] ?? model.Kalman.Filtered);
            var seen = model.Seen(covariance);
            var own = seen + model.OwnNoise(lambda);

            // The gains multiply e[k], λe[k−d] and the relative residuals of step k − d.
            var overlap = model.Delay == 0 ? lambda : 0;
            var square = lambda * lambda;
            sigma += weight * Matrices.Blocks(
                [own, overlap * own, overlap * seen],
                [overlap * own, square * own, square * seen],
                [overlap * seen, square * seen, square * seen + lambda * model.EdgeNoise]);
            cost += weight * covariance.Trace();
        }

        var free = Matrices.Identity(2 * m);
        free = model.RelativeSensing ? free.DiagonalStack(model.EdgeWhitening) : free.Append(Matrices.Zeros(2 * m, m));
        right = Whitening(free.Congruence(sigma)) * free;
        var errorCost = PowerSeries.Of(model.Dynamics(origin).A)?.SolveAdjoint(Matrices.Identity(n)) ?? Matrices.Identity(n);
        left = Math.Sqrt(cost / 2) * Whitening(errorCost).Transpose();
    }

    public int Count => left.ColumnCount * right.RowCount;

    /// <summary>The gains at the first <see cref="Count"/> entries of x.</summary>
    public Gains At(double[] x)
    {
        var change = left * Matrix.Build.Dense(left.ColumnCount, right.RowCount, x[..Count]) * right;
        var (n, m) = (origin.L.RowCount, origin.L.ColumnCount);
        return origin.Plus(
            1, new Gains(change.SubMatrix(0, n, 0, m), change.SubMatrix(0, n, m, m), change.SubMatrix(0, n, 2 * m, m)));
    }

    /// <summary>Writes a gradient with respect to the gains as one with respect to x.</summary>
    public void Pull(Gains byGains, double[] gradient) =>
        Flat.Of(left.TransposeThisAndMultiply(byGains.L.Append(byGains.K).Append(byGains.M)).TransposeAndMultiply(right))
            .CopyTo(gradient, 0);

    /// <summary>A Z for which Z S Zᵀ is near I. A little of S's diagonal is added, so that S may be nearly singular.</summary>
    public static Matrix Whitening(Matrix s)
    {
        var diagonal = s.MapIndexed((i, j, entry) => i == j ? Math.Max(Math.Abs(entry), 1e-300) : 0);
        return ((s + 1e-10 * diagonal).CholeskyFactor() ?? diagonal.PointwiseSqrt()).Inverse();
    }
}
