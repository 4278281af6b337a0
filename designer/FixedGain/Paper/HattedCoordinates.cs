using EmbeddedObserver.Designer.Numerics;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>
/// Steps A and C: coordinates in which Ĉ = [0 C₂] and L̂ = [0; L₂]. That is, the first n − m axes span the null space of C and
/// the last m span the range of L. Within each block we also choose the axes so that the uncoupled covariance is near the
/// identity,
/// which leaves the LMI as it is but scales it well.
/// </summary>
/// <param name="Problem">The problem in these coordinates.</param>
/// <param name="L">L̂.</param>
/// <param name="Metric">Diagonal; trace(Metric · S) is the trace of S in the paper's hatted coordinates.</param>
internal sealed record HattedCoordinates(ModalProblem Problem, Matrix L, Matrix Metric)
{
    /// <exception cref="DesignException">One of the paper's preconditions fails.</exception>
    public static HattedCoordinates Of(ModalProblem problem, Matrix l)
    {
        var (n, m) = (l.RowCount, l.ColumnCount);
        var words = new LmiWording(problem.IsRegulator);
        if (!HasFullColumnRank(problem.C.Transpose()))
        {
            throw new DesignException(words.DependentOutputs);
        }

        var covariance = problem.Covariance(0, l)!.Value.X;
        var unreached = Reachability.UnreachedModes(problem.A - l * problem.C, problem.W1.Append(l));
        var root = unreached.Length == 0 ? covariance.CholeskyFactor() : null;
        if (root is null)
        {
            throw new DesignException(words.SingularCovariance(unreached));
        }

        var (c, gain) = (problem.C * root, root.LU().Solve(l));
        var axes = c.Transpose().QR(QRMethod.Full).Q;
        var range = gain.QR(QRMethod.Thin).Q;
        if (!HasFullColumnRank(gain) || axes.SubMatrix(0, n, 0, m).TransposeThisAndMultiply(range).Svd(false).S[m - 1] < 1e-8)
        {
            throw new DesignException(words.SingularGain);
        }

        // The paper's axes are orthonormal in the null space of C, and once projected on the rows of C. Ours are turned so that
        // this metric is diagonal: the solver lets Z grow where it costs next to nothing, which must not swamp the rest.
        var (kernel, first) = Principal(axes.SubMatrix(0, n, m, n - m), root);
        (range, var second) = Principal(range, problem.C.Transpose().QR(QRMethod.Thin).Q.TransposeThisAndMultiply(root));
        var metric = Matrix.Build.DenseOfDiagonalArray([.. first, .. second]);

        // x̂ = Tx
        var turn = Matrices.Blocks([kernel, range]);
        var t = turn.LU().Solve(root.Inverse());
        var hatted = problem with
        {
            A = t * problem.A * root * turn,
            C = Matrices.Blocks([Matrices.Zeros(m, n - m), c * range]),
            W1 = Transformed(t, problem.W1),
            W2 = Transformed(t, problem.W2),
        };
        return new HattedCoordinates(hatted, Matrices.Blocks([Matrices.Zeros(n - m, m)], [range.Transpose() * gain]), metric);
    }

    /// <summary>
    /// Orthonormal axes of the same span whose images under a map are orthogonal, and the images' squared lengths.
    /// </summary>
    private static (Matrix Axes, double[] Squares) Principal(Matrix axes, Matrix map)
    {
        if (axes.ColumnCount == 0)
        {
            return (axes, []);
        }

        var svd = (map * axes).Svd();
        return (axes.TransposeAndMultiply(svd.VT), [.. svd.S.Select(length => length * length)]);
    }

    /// <summary>TWTᵀ by way of a factor of W, so that rounding does not raise its rank.</summary>
    private static Matrix Transformed(Matrix t, Matrix w)
    {
        var factor = t * w.SemidefiniteFactor();
        return factor.TransposeAndMultiply(factor);
    }

    private static bool HasFullColumnRank(Matrix a) =>
        a.ColumnCount <= a.RowCount && a.ColumnNorms(2).Minimum() > 0 && a.NormalizeColumns(2).Svd(false).S.Minimum() > 1e-10;
}
