using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Proofs;

/// <summary>The value of <see cref="SmallGain.Entropy"/> and its gradients.</summary>
internal sealed record Entropy(double Value, Matrix ByA, Matrix ByU, Matrix ByScaling);

/// <summary>
/// A loop seen from the middle of [0, λmax], as Ā + δ·B·Z with δ in [−1, 1], B = ½λmax·U·S⁻¹ and Z = S·V for a regular S.
/// By the bounded-real lemma, a solution of X = ĀᵀX(I − BBᵀX)⁻¹Ā + ZᵀZ + Q with I − BᵀXB ≻ 0 and Q ≻ 0 is a Lyapunov function for
/// every δ at once. With one output there is such an X whenever there is any common quadratic Lyapunov function.
/// </summary>
internal sealed class SmallGain
{
    /// <summary>The largest loop, with its delay line, that is examined.</summary>
    public const int MaxSize = 200;

    private readonly CoupledLoop lifted;
    private readonly double half, reach;
    private readonly Matrix centre, b, z, unscaling;

    /// <param name="loop">The error dynamics.</param>
    /// <param name="lambdaMax">The end of the interval.</param>
    /// <param name="scaling">S.</param>
    /// <param name="widening">A factor on B, which asks for more than the interval.</param>
    public SmallGain(CoupledLoop loop, double lambdaMax, Matrix scaling, double widening = 1)
    {
        (lifted, half, reach, unscaling) = (loop.Lifted(), lambdaMax / 2, widening * lambdaMax / 2, scaling.Inverse());
        (centre, b, z) = (lifted.At(half), reach * lifted.U * unscaling, scaling * lifted.V);
    }

    /// <summary>A candidate for the common Lyapunov function; null when the gain is not small enough.</summary>
    public Matrix? Candidate()
    {
        if (Lyapunov.Discrete(centre) is not { IsStable: true } lyapunov)
        {
            return null;
        }

        // Q is as large as it can be while adding well under 0.1% to the gain; each state is weighed by the size it takes.
        var size = lyapunov.Solve(b.TransposeAndMultiply(b));
        var floor = 1e-12 * size.Trace();
        var q = size.MapIndexed((i, j, entry) => i == j ? 1 / (entry + floor) : 0);
        return Solve(1e-4 * (1 - lyapunov.SpectralRadius) / lifted.Size * q)?.X;
    }

    /// <summary>
    /// −log det(I − BᵀXB) for Q = 0, whose slope is infinite where X ceases to exist, and its gradients by the top rows of A and
    /// U and by S. Null beyond that boundary.
    /// </summary>
    public Entropy? Entropy(int states)
    {
        if (Solve(Matrices.Zeros(lifted.Size, lifted.Size)) is not var (x, slack, worstGain, worstLoop))
        {
            return null;
        }

        // X is stationary in the worst disturbance, so its change follows from the Lyapunov equation of the worst loop.
        var weight = slack.Inverse().Symmetric();
        var covariance = worstLoop.Solve(b.Congruence(weight));
        var byCentre = 2 * x * (centre + b * worstGain) * covariance;
        var byB = (byCentre.TransposeAndMultiply(worstGain) + 2 * x * b * weight).TransposeAndMultiply(unscaling);
        var byU = half * byCentre.TransposeAndMultiply(lifted.V) + reach * byB;
        var byScaling = 2 * (z * covariance).TransposeAndMultiply(lifted.V) - b.TransposeThisAndMultiply(byB);
        var byA = byCentre.SubMatrix(0, states, 0, states);
        return new Entropy(-Math.Log(slack.Determinant()), byA, byU.SubMatrix(0, states, 0, byU.ColumnCount), byScaling);
    }

    private Solution? Solve(Matrix q)
    {
        q += z.TransposeThisAndMultiply(z);
        if (!(Eigenvalues.SpectralRadius(centre) < 1)
            || RiccatiEstimate.ByDoubling(centre, -b.TransposeAndMultiply(b), q) is not { } x)
        {
            return null;
        }

        var slack = Matrices.Identity(b.ColumnCount) - b.Transpose().Congruence(x);
        if (slack.CholeskyFactor() is null)
        {
            return null;
        }

        var worstGain = slack.Solve(b.TransposeThisAndMultiply(x) * centre);
        var worst = centre + b * worstGain;
        var residual = centre.TransposeThisAndMultiply(x * worst) + q - x;
        return residual.Norm() <= 1e-8 * x.Norm() && Lyapunov.Discrete(worst) is { IsStable: true } loop
            ? new Solution(x.Symmetric(), slack, worstGain, loop)
            : null;
    }

    private sealed record Solution(Matrix X, Matrix Slack, Matrix WorstGain, Lyapunov WorstLoop);
}
