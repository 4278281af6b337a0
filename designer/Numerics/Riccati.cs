using System.Numerics;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>The stabilising solution X, and the gain K for which A − BK is stable.</summary>
internal sealed record RiccatiSolution(Matrix X, Matrix Gain);

/// <summary>
/// Algebraic Riccati equations in control form. An estimate from <see cref="RiccatiEstimate"/> is refined by Newton's method,
/// and is returned only once it is seen to stabilise and to satisfy the equation.
/// </summary>
internal sealed class Riccati
{
    private const int MaxNewtonSteps = 60;
    private const double AcceptedResidual = 1e-7;

    /// <summary>Rounding moves a mode on the boundary by about √ε, so within this distance the structure decides.</summary>
    private const double NearBoundary = 1e-6;

    private readonly Matrix a, b, q;
    private readonly bool discrete;

    private Riccati(Matrix a, Matrix b, Matrix q, bool discrete) => (this.a, this.b, this.q, this.discrete) = (a, b, q, discrete);

    /// <summary>AᵀX + XA − XBR⁻¹BᵀX + Q = 0, with K = R⁻¹BᵀX.</summary>
    /// <exception cref="DesignException">A precondition fails; the message names it.</exception>
    public static RiccatiSolution Continuous(Matrix a, Matrix b, Matrix q, Matrix r, RiccatiWording? wording = null) =>
        Solve(a, b, q, r, discrete: false, wording ?? RiccatiWording.Regulator);

    /// <summary>AᵀXA − X − AᵀXB(R + BᵀXB)⁻¹BᵀXA + Q = 0, with K = (R + BᵀXB)⁻¹BᵀXA.</summary>
    /// <exception cref="DesignException">A precondition fails; the message names it.</exception>
    public static RiccatiSolution Discrete(Matrix a, Matrix b, Matrix q, Matrix r, RiccatiWording? wording = null) =>
        Solve(a, b, q, r, discrete: true, wording ?? RiccatiWording.Regulator);

    private static RiccatiSolution Solve(Matrix a, Matrix b, Matrix q, Matrix r, bool discrete, RiccatiWording wording)
    {
        // With R = LLᵀ, the input Lᵀu has unit weight.
        var whitening = (r.CholeskyFactor() ?? throw new DesignException(wording.Indefinite)).Inverse();
        var equation = new Riccati(a, b.TransposeAndMultiply(whitening), q.Symmetric(), discrete);
        var best = equation.Search();
        if (best is null || best.Margin < NearBoundary)
        {
            equation.CheckPreconditions(wording);
        }

        return best is not null
            ? new RiccatiSolution(best.X, whitening.TransposeThisAndMultiply(best.Gain))
            : throw new DesignException(
                "the Riccati equation has no stabilising solution to working precision: a mode is all but unseen, or on the "
                + "stability boundary and all but unweighted. Rescale the states or change the weights");
    }

    private Iterate? Search()
    {
        // From any stabilising start Newton's method reaches the stabilising solution, so the later starts solve easier
        // equations: every mode weighted, and the input neither very cheap nor very dear.
        var g = b.TransposeAndMultiply(b);
        var identity = Matrices.Identity(a.RowCount);
        var natural = Math.Max(a.Inner(a), 1e-12) / g.Norm();
        return Refine(Estimate(g, q))
            ?? Refine(Estimate(g, q + identity * (1e-6 * Math.Max(q.Norm(), 1e-6 * natural))))
            ?? Refine(Estimate(g, identity * (g.Norm() > 0 ? natural : 0)));
    }

    private Matrix? Estimate(Matrix g, Matrix weight) =>
        discrete ? RiccatiEstimate.ByDoubling(a, g, weight) : RiccatiEstimate.BySignFunction(a, g, weight);

    private Iterate? Refine(Matrix? x)
    {
        Iterate? best = null;
        for (int step = 0, stalls = 0; x is not null && step < MaxNewtonSteps && stalls < 3; step++)
        {
            var (gain, residual, error) = Evaluate(x);
            var closed = a - b * gain;
            var loop = !closed.IsFinite() ? null : discrete ? Lyapunov.Discrete(closed) : Lyapunov.Continuous(closed);
            if (loop is not { IsStable: true })
            {
                break;
            }

            stalls = best is not null && error > 0.5 * best.Error ? stalls + 1 : 0;
            if (error < (best?.Error ?? AcceptedResidual))
            {
                best = new Iterate(x, gain, error, discrete ? 1 - loop.SpectralRadius : -loop.Abscissa / loop.SpectralRadius);
            }

            x = error < 2 * Flat.Epsilon ? null : x + loop.SolveAdjoint(residual);
        }

        return best;
    }

    /// <summary>The gain, the equation's left side, and its norm over the sum of the norms of its terms.</summary>
    private (Matrix Gain, Matrix Residual, double Error) Evaluate(Matrix x)
    {
        var xa = x * a;
        var cross = b.TransposeThisAndMultiply(discrete ? xa : x);
        var gain = discrete ? (Matrices.Identity(b.ColumnCount) + b.TransposeThisAndMultiply(x * b)).LU().Solve(cross) : cross;
        var (first, second) = discrete ? (a.TransposeThisAndMultiply(xa), -x) : (xa.Transpose(), xa);
        var quadratic = cross.TransposeThisAndMultiply(gain);
        var residual = (first + second - quadratic + q).Symmetric();
        var size = first.Norm() + second.Norm() + quadratic.Norm() + q.Norm();
        return (gain, residual, size == 0 ? 0 : residual.Norm() / size);
    }

    private void CheckPreconditions(RiccatiWording wording)
    {
        var noise = discrete ? 1e-11 : 1e-11 * Eigenvalues.SpectralRadius(a) + 1e-15 * a.Norm();
        double Growth(Complex mode) => discrete ? mode.Magnitude - 1 : mode.Real;
        void Refuse(string text, IEnumerable<Complex> modes)
        {
            foreach (var mode in modes.OrderByDescending(Growth))
            {
                var name = (discrete ? "z = " : "") + Eigenvalues.Describe(mode);
                throw new DesignException(text.Replace("{0}", name, StringComparison.Ordinal));
            }
        }

        Refuse(wording.Unreached, Reachability.UnreachedModes(a, b).Where(mode => Growth(mode) >= -noise));
        Refuse(wording.Unweighted, Reachability.UnreachedModes(a.Transpose(), q).Where(mode => Math.Abs(Growth(mode)) <= noise));
        if (Eigenvalues.Abscissa(-q) > 1e-8 * q.Norm())
        {
            throw new DesignException("Q is not positive semidefinite, and the Riccati equation has no stabilising solution");
        }
    }

    private sealed record Iterate(Matrix X, Matrix Gain, double Error, double Margin);
}
