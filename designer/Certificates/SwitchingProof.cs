using EmbeddedObserver.Designer.Designs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Certificates;

/// <summary>
/// Stability while links come and go in both directions at once. An agent's delay line holds V ε̂ as it was, and the Laplacian of
/// the links that deliver in step k multiplies it on use, so the network steps with I⊗A + 𝓛ₖ⊗UV. Each 𝓛ₖ is symmetric with
/// eigenvalues in [0, λmax], and I⊗P is unchanged by the rotation that makes it diagonal. So Σᵢ sᵢᵀPsᵢ falls in every step if
/// P − A(λ)ᵀPA(λ) ≻ 0 on that interval, which by convexity holds if it does at both ends.
/// </summary>
internal static class SwitchingProof
{
    /// <summary>Looks for a P for a loop that is stable at every fixed λ.</summary>
    /// <param name="loop">The error dynamics.</param>
    /// <param name="lambdaMax">The end of the interval.</param>
    /// <param name="scaling">Makes the outputs of like size.</param>
    /// <param name="hint">A P to try first.</param>
    public static SwitchingClaim Decide(CoupledLoop loop, double lambdaMax, Matrix scaling, Matrix? hint)
    {
        if (lambdaMax * loop.U.Norm() == 0)
        {
            return new SwitchingClaim(SwitchingVerdict.Proven);
        }

        if (loop.Size > SmallGain.MaxSize)
        {
            return new SwitchingClaim(SwitchingVerdict.Undecided);
        }

        return (Checked(hint) ?? Checked(new SmallGain(loop, lambdaMax, scaling).Candidate())) is { } p
            ? new SwitchingClaim(SwitchingVerdict.Proven, p)
            : new SwitchingClaim(SwitchingVerdict.Undecided);

        Matrix? Checked(Matrix? candidate) => candidate is not null && Holds(loop, lambdaMax, candidate) ? candidate : null;
    }

    /// <summary>Whether P is a common Lyapunov function, by more than rounding could account for.</summary>
    public static bool Holds(CoupledLoop loop, double lambdaMax, Matrix p) =>
        p.RowCount == loop.Size && p.IsSymmetric() && p.CholeskyFactor() is not null && Falls(loop.At(0), p) && Falls(loop.At(lambdaMax), p);

    private static bool Falls(Matrix a, Matrix p)
    {
        var rounding = a.PointwiseAbs().Transpose().Congruence(p.PointwiseAbs()) + p.PointwiseAbs();
        var allowance = rounding.MapIndexed((i, j, entry) => i == j ? 4 * a.RowCount * Flat.Epsilon * entry : 0);
        return (p - a.Transpose().Congruence(p) - allowance).CholeskyFactor() is not null;
    }
}
