using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Numerics.Sdp;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>Steps E to G of Vlahakis and Halikias: the bound Γ and a Φ that attains it, for a stabilising gain L.</summary>
internal sealed class PaperLmi
{
    /// <summary>The solver's relative error up to which its Γ is reported.</summary>
    private const double AcceptedError = 1e-5;

    private const double HopelessError = 0.01;

    /// <summary>
    /// The solver's point may miss an inequality by its residual; the least of these that covers it is allowed.
    /// </summary>
    private static readonly double[] Allowances = [1e-14, 1e-12, 1e-10, 1e-8];

    private readonly ModalProblem hatted;
    private readonly Matrix l, l2, tail;
    private readonly IReadOnlyList<Mode> modes;
    private readonly LmiProblem lmi;
    private readonly AffineMatrix w, y2;

    /// <exception cref="DesignException">One of the paper's preconditions fails.</exception>
    public PaperLmi(ModalProblem problem, Spectrum spectrum, Matrix gain)
    {
        var (n, m) = (gain.RowCount, gain.ColumnCount);
        (hatted, l, var metric) = HattedCoordinates.Of(problem, gain);
        tail = Matrices.Identity(n).SubMatrix(0, n, n - m, m);
        l2 = tail.Transpose() * l;

        // Step E: a copy for each distinct eigenvalue. W₂, Z₂ and Ŷ₂ are shared.
        modes = spectrum.Modes;
        var top = modes[^1].Lambda;
        lmi = new LmiProblem([.. modes.Select(mode => new LmiCopy([1, mode.Lambda, Math.Sqrt(mode.Lambda)], mode.Weight))]);
        var (w1, z1) = (lmi.Symmetric(n - m, inEachCopy: true), lmi.Symmetric(n - m, inEachCopy: true));
        var (w2, z2) = (lmi.Symmetric(m), lmi.Symmetric(m));
        w = AffineMatrix.Blocks([w1, null], [null, w2]);

        // The outputs are scaled so that Q₁ = I, and the variable of Ŷ₂ so that λŶ₂ is of its size.
        var root = hatted.Q1.CholeskyFactor()!;
        var unroot = root.Inverse().Transpose();
        y2 = top > 0 ? 1 / top * lmi.Full(m, m) * root.Transpose() : Matrices.Zeros(m, m);
        var y = tail * y2;

        // Step G: −LMI₁ ⪰ 0, as terms in 1, λ and √λ. The last is the relative disturbance, which the paper's observer lacks.
        var (b1, b2) = (hatted.W1.SemidefiniteFactor(), hatted.W2.SemidefiniteFactor());
        var (first, second) = (b1.ColumnCount, b2.ColumnCount);
        var b = Matrices.Blocks([b1, 0 * b2]);
        AffineMatrix Term(AffineMatrix drift, AffineMatrix disturbance, AffineMatrix noise, double one, Matrix weight) =>
            AffineMatrix.Blocks(
                [-(drift + drift.Transpose()), -disturbance, -noise * unroot],
                [-disturbance.Transpose(), one * Matrices.Identity(first + second), null],
                [-(noise * unroot).Transpose(), null, unroot.Transpose().Congruence(weight)]);

        lmi.RequireSemidefiniteInEachCopy(
            Term(w * (hatted.A - l * hatted.C), w * b, w * l, 1, hatted.Q1),
            Term(-y * hatted.C, 0 * b, y, 0, hatted.Q2),
            Term(0 * hatted.A, w * Matrices.Blocks([0 * b1, b2]), 0 * l, 0, 0 * hatted.Q1));

        // −LMI₂ ⪰ 0 falls apart into its two diagonal blocks, and implies Wᵢ ≻ 0.
        static AffineMatrix InverseBound(AffineMatrix z, AffineMatrix w, int size) =>
            AffineMatrix.Blocks([z, Matrices.Identity(size)], [Matrices.Identity(size), w]);

        lmi.RequireSemidefinite(InverseBound(z2, w2, m));
        if (n > m)
        {
            lmi.RequireSemidefiniteInEachCopy(InverseBound(z1, w1, n - m));
        }

        var agents = modes.Sum(mode => mode.Weight);
        lmi.Minimise((metric * AffineMatrix.Blocks([z1, null], [null, agents * z2])).Trace());
    }

    public SdpProblem Program => lmi.Build();

    /// <summary>Γ, the solver's Φ, and for each λ > 0 the set of Φ that are as good; null where rounding hides it.</summary>
    /// <exception cref="DesignException">The problem is too large, infeasible or too ill-conditioned.</exception>
    public (double Bound, Matrix Phi, IEnumerable<MatrixBall?> Ties) Solve(Action<string>? progress)
    {
        var (program, words) = (Program, new LmiWording(hatted.IsRegulator));
        if (SdpWork.MostCopies(program) is var limit && modes.Count > limit)
        {
            throw new DesignException(words.TooLarge(modes.Count, limit));
        }

        var solution = SdpSolver.Solve(
            program,
            (step, error) =>
                progress?.Invoke(FormattableString.Invariant($"solving the LMI: iteration {step}, error {error:G2}")));
        if (solution.Error > AcceptedError)
        {
            // W → 0 comes ever closer to satisfying LMI₁, so infeasibility may have no proof: the solver just gets nowhere.
            throw new DesignException(solution.Error > HopelessError ? words.Infeasible : words.Inaccurate(solution.Error));
        }

        // Φ = L₂⁻¹ W₂⁻¹ Ŷ₂
        var phi = (tail.Transpose() * lmi.ValueOf(w, solution) * tail * l2).LU().Solve(lmi.ValueOf(y2, solution));
        var ties = Enumerable.Range(1, modes.Count - 1)
            .Select(i => Ties(modes[i].Lambda, lmi.ValueOf(w, solution, i).Inverse(), phi));
        return (solution.Objective, phi, ties);
    }

    /// <summary>Φ enters step F's inequality only in its last block, as (G₂ − G*) Q_λ⁻¹ (G₂ − G*)ᵀ with G* = S₂C₂ᵀQ_λ.</summary>
    private MatrixBall? Ties(double lambda, Matrix s, Matrix phi)
    {
        var (gain, noise) = (l + lambda * l * phi, hatted.Q(lambda).Inverse());
        var drift = (hatted.A - gain * hatted.C) * s;
        var slack = -(drift + drift.Transpose() + hatted.W(lambda) + gain.Congruence(noise));
        var factor = Allowances.Select(share => (slack + share * drift.Norm() * Matrices.Identity(s.RowCount)).CholeskyFactor())
            .FirstOrDefault(found => found is not null);
        if (factor is null)
        {
            return null;
        }

        var corner = tail.Transpose() * factor * tail;
        var offset = l2 - tail.Transpose() * s * hatted.C.Transpose() * hatted.Q(lambda);
        var room = corner.TransposeAndMultiply(corner) + (offset + lambda * l2 * phi).Congruence(noise);
        return new MatrixBall(room, offset, lambda * l2, noise);
    }
}
