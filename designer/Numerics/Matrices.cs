using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>The matrix notation that MathNet lacks.</summary>
internal static class Matrices
{
    public static Matrix Identity(int n) => Matrix.Build.DenseIdentity(n);

    public static Matrix Zeros(int rows, int columns) => Matrix.Build.Dense(rows, columns);

    /// <summary>A block matrix, row by row; null is a block of zeros. Each block row and column needs one matrix.</summary>
    public static Matrix Blocks(params Matrix?[][] rows)
    {
        var heights = Array.ConvertAll(rows, row => row.First(block => block is not null)!.RowCount);
        var widths = rows[0].Select((_, j) => rows.First(row => row[j] is not null)[j]!.ColumnCount).ToArray();
        var result = Zeros(heights.Sum(), widths.Sum());
        for (int i = 0, top = 0; i < rows.Length; top += heights[i++])
        {
            for (int j = 0, left = 0; j < widths.Length; left += widths[j++])
            {
                if (rows[i][j] is { RowCount: > 0, ColumnCount: > 0 } block)
                {
                    result.SetSubMatrix(top, left, block);
                }
            }
        }

        return result;
    }

    /// <summary>(A + Aᵀ)/2.</summary>
    public static Matrix Symmetric(this Matrix a)
    {
        var values = a.ToColumnMajorArray();
        Flat.Symmetrise(values, a.RowCount);
        return Matrix.Build.Dense(a.RowCount, a.RowCount, values);
    }

    /// <summary>A X Aᵀ for a symmetric X.</summary>
    public static Matrix Congruence(this Matrix a, Matrix x) => (a * x).TransposeAndMultiply(a).Symmetric();

    /// <summary>The Frobenius norm. MathNet's own forms AAᵀ.</summary>
    public static double Norm(this Matrix a) => Math.Sqrt(a.Inner(a));

    /// <summary>trace AᵀB.</summary>
    public static double Inner(this Matrix a, Matrix b) => Flat.Dot(Flat.Of(a), Flat.Of(b));

    public static bool IsFinite(this Matrix a) => Array.TrueForAll(Flat.Of(a), double.IsFinite);

    /// <summary>The lower triangular L with A = LLᵀ, or null when A is not positive definite.</summary>
    public static Matrix? CholeskyFactor(this Matrix a)
    {
        var factor = a.ToColumnMajorArray();
        return Triangular.Cholesky(factor, a.RowCount) ? Matrix.Build.Dense(a.RowCount, a.RowCount, factor) : null;
    }

    /// <summary>An F of full column rank with A = FFᵀ, for a positive semidefinite A.</summary>
    public static Matrix SemidefiniteFactor(this Matrix a)
    {
        // The rank is judged on the correlation matrix, so that it does not depend on units.
        var n = a.RowCount;
        var unit = a.Diagonal().Map(entry => entry > 0 ? Math.Sqrt(entry) : 1);
        var evd = a.Symmetric().MapIndexed((i, j, entry) => entry / (unit[i] * unit[j])).Evd(Symmetricity.Symmetric);
        var kept = Enumerable.Range(0, n).Where(k => evd.D[k, k] > 16 * n * Flat.Epsilon).ToArray();
        return Matrix.Build.Dense(n, kept.Length, (i, k) =>
            unit[i] * evd.EigenVectors[i, kept[k]] * Math.Sqrt(evd.D[kept[k], kept[k]]));
    }
}
