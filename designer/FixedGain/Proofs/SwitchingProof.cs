using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Numerics.Sdp;

namespace EmbeddedObserver.Designer.FixedGain.Proofs;

/// <summary>
/// Stability while links come and go in both directions at once. An agent's delay line holds V ε̂ as it was, and the Laplacian of
/// the links that deliver in step k multiplies it on use, so the network steps with I⊗A + 𝓛ₖ⊗UV. Each 𝓛ₖ is symmetric with
/// eigenvalues in [0, λmax], and I⊗P is unchanged by the rotation that makes it diagonal. So Σᵢ sᵢᵀPsᵢ falls in every step if
/// P − A(λ)ᵀPA(λ) ≻ 0 on that interval, which by convexity holds if it does at both ends.
/// </summary>
internal static class SwitchingProof
{
    /// <summary>
    /// The largest loop for which the question is put to the SDP solver, whose work grows with the sixth power.
    /// </summary>
    private const int MaxLmiSize = 24;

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

        if (loop.V.RowCount == 1 && HasGainAboveOne(loop, lambdaMax))
        {
            return new SwitchingClaim(SwitchingVerdict.None);
        }

        if (loop.Size > SmallGain.MaxSize)
        {
            return new SwitchingClaim(SwitchingVerdict.Undecided);
        }

        return Proven(hint) ?? Proven(new SmallGain(loop, lambdaMax, scaling).Candidate())
            ?? (loop.Size <= MaxLmiSize ? ByLmi() : null) ?? new SwitchingClaim(SwitchingVerdict.Undecided);

        SwitchingClaim? Proven(Matrix? p) =>
            p is not null && Holds(loop, lambdaMax, p) ? new SwitchingClaim(SwitchingVerdict.Proven, p) : null;

        SwitchingClaim? ByLmi() =>
            LeastGrowth(loop, lambdaMax) is var (p, ruledOut) && ruledOut ? new(SwitchingVerdict.None) : Proven(p);
    }

    /// <summary>Whether P is a common Lyapunov function, by more than rounding could account for.</summary>
    public static bool Holds(CoupledLoop loop, double lambdaMax, Matrix p) =>
        p.RowCount == loop.Size && p.IsSymmetric() && p.CholeskyFactor() is not null && Falls(loop.At(0), p)
            && Falls(loop.At(lambdaMax), p);

    /// <summary>
    /// With one output, a common function exists only if ½λmax·|V(zI − A − ½λmax·z⁻ᵈUV)⁻¹U| is below 1 all around the unit circle
    /// (the circle criterion). So one frequency at which it is not settles the question, at any delay.
    /// </summary>
    private static bool HasGainAboveOne(CoupledLoop loop, double lambdaMax)
    {
        var (identity, input) = (Matrices.Identity(loop.A.RowCount), lambdaMax / 2 * loop.U);
        var (coupling, output) = (input * loop.V, loop.V.DiagonalStack(loop.V));
        for (var omega = Math.PI; omega > 1e-5; omega *= 0.95)
        {
            var real = Math.Cos(omega) * identity - loop.A - Math.Cos(omega * loop.Delay) * coupling;
            var imaginary = Math.Sin(omega) * identity + Math.Sin(omega * loop.Delay) * coupling;
            var response = real.Append(-imaginary).Stack(imaginary.Append(real)).LU().Solve(input.Stack(0 * input));
            if ((output * response).Norm() > 1 + 1e-6)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Minimises t subject to P ⪰ I and AᵀPA − P ⪯ tI at both ends. Any common Lyapunov function could be scaled to give a
    /// negative t, so a positive optimum rules them all out.
    /// </summary>
    private static (Matrix? P, bool RuledOut) LeastGrowth(CoupledLoop loop, double lambdaMax)
    {
        // In these coordinates each end has a Lyapunov function that is near I, which keeps the problem well scaled.
        var identity = Matrices.Identity(loop.Size);
        Matrix[] ends = [loop.At(0), loop.At(lambdaMax)];
        var drive = loop.Lifted().U.Congruence(Matrices.Identity(loop.U.ColumnCount));
        drive += 1e-6 * drive.Trace() * identity;
        if (PowerSeries.Of(ends[0]) is not { } low || PowerSeries.Of(ends[1]) is not { } high
            || (low.Solve(drive) + high.Solve(drive)).CholeskyFactor() is not { } from)
        {
            return (null, false);
        }

        var (problem, to) = (new LmiProblem(), from.Inverse());
        var (p, t) = (problem.Symmetric(loop.Size), problem.Scalar());
        foreach (var a in Array.ConvertAll(ends, end => to * end * from))
        {
            problem.RequireSemidefinite(t.Times(identity) + p - a.Transpose() * p * a);
        }

        problem.RequireSemidefinite(p - identity);
        problem.RequireSemidefinite(t + 1e-3 * Matrices.Identity(1));
        problem.Minimise(t);
        var solution = SdpSolver.Solve(problem.Build());
        var trusted = solution is { Status: SdpStatus.Solved or SdpStatus.Inaccurate, Error: < 1e-5 };
        var ruledOut = trusted && solution.Objective > 100 * Math.Max(solution.Error, SdpSolver.Tolerance);
        return (to.Transpose().Congruence(problem.ValueOf(p, solution)), ruledOut);
    }

    private static bool Falls(Matrix a, Matrix p)
    {
        var rounding = a.PointwiseAbs().Transpose().Congruence(p.PointwiseAbs()) + p.PointwiseAbs();
        var allowance = rounding.MapIndexed((i, j, entry) => i == j ? 4 * a.RowCount * Flat.Epsilon * entry : 0);
        return (p - a.Transpose().Congruence(p) - allowance).CholeskyFactor() is not null;
    }
}
