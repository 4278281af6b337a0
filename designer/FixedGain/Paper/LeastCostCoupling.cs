using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>The LMI's optimum need not determine Φ. Of the Φ that attain it, this finds the one of least exact cost.</summary>
internal static class LeastCostCoupling
{
    /// <summary>The search keeps to the bounds of about so many modes; the others are checked afterwards.</summary>
    private const int SearchedBounds = 16;

    /// <summary>
    /// For the Riccati L and W₂ = 0, where the optimal set is known without a solve. With Q₂ = FFᵀ it is
    /// Φ = Q₁⁻¹FΘ with (Θ − Fᵀ) λQ_λ⁻¹ (Θ − Fᵀ)ᵀ ⪯ I. As λQ_λ⁻¹ grows with λ, only the largest eigenvalue binds.
    /// </summary>
    public static Matrix OfRiccatiGain(ModalProblem problem, Spectrum spectrum, Matrix l)
    {
        var f = problem.Q2.SemidefiniteFactor();
        var top = spectrum.LambdaMax;
        if (f.ColumnCount == 0 || top == 0)
        {
            return 0 * problem.Q1;
        }

        var (basis, centre, identity) = (problem.Q1.LU().Solve(f), f.Transpose(), Matrices.Identity(f.ColumnCount));
        var optimal = new MatrixBall(identity, -centre, identity, top * problem.Q(top).Inverse());
        var phi = basis * Search(problem, spectrum, l, l * basis).MinimiseWithin([optimal], 0 * centre);
        return double.IsFinite(problem.Cost(l, l * phi, spectrum)) ? phi : 0 * phi;
    }

    /// <summary>Starting from the solver's Φ, within each mode's bound on the Φ that keep the solver's Sᵢ feasible.</summary>
    public static Matrix Within(
        IReadOnlyList<MatrixBall?> bounds, ModalProblem problem, Spectrum spectrum, Matrix l, Matrix solved)
    {
        bool IsOptimal(Matrix phi) => bounds.All(bound => bound?.Contains(phi) == true);
        if (bounds.Count == 0 || !IsOptimal(solved))
        {
            return solved;
        }

        var stride = bounds.Count / SearchedBounds + 1;
        MatrixBall[] searched =
            [.. bounds.Where((_, index) => index % stride == 0 || index == bounds.Count - 1).OfType<MatrixBall>()];
        var step = Search(problem, spectrum, l, l).MinimiseWithin(searched, solved) - solved;
        var best = ((double[])[1, 0.99, 0.9, 0.5]).Select(share => solved + share * step).FirstOrDefault(IsOptimal, solved);
        return problem.Cost(l, l * best, spectrum) < problem.Cost(l, l * solved, spectrum) ? best : solved;
    }

    private static GainSearch Search(ModalProblem problem, Spectrum spectrum, Matrix l, Matrix left) =>
        new(problem, spectrum, l, left, lambda => lambda * Matrices.Identity(l.ColumnCount));
}
