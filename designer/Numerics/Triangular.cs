using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>Cholesky factors and inverses on column-major arrays, without allocation or exceptions.</summary>
internal static class Triangular
{
    /// <summary>Overwrites A with the L of A = LLᵀ, reading its lower triangle. False when A is not positive definite.</summary>
    public static bool Cholesky(Span<double> a, int n) => Cholesky(a, n, n);

    /// <summary>The same for the leading columns of A, which do not depend on the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Cholesky(Span<double> a, int n, int columns)
    {
        for (var j = 0; j < columns; j++)
        {
            a.Slice(j * n, j).Clear();
            var column = a.Slice(j + j * n, n - j);
            for (var k = 0; k < j; k++)
            {
                Flat.AddScaled(column, -a[j + k * n], a.Slice(j + k * n, n - j));
            }

            if (!(column[0] > 0 && double.IsFinite(column[0])))
            {
                return false;
            }

            var root = Math.Sqrt(column[0]);
            foreach (ref var entry in column)
            {
                entry /= root;
            }
        }

        return true;
    }

    /// <summary>Sets <paramref name="inverse"/> to (LLᵀ)⁻¹.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InvertFromCholesky(ReadOnlySpan<double> factor, Span<double> inverse, int n)
    {
        // First L⁻¹, then the products of its columns, each stored where no later product reads.
        inverse.Clear();
        for (var j = 0; j < n; j++)
        {
            var column = inverse.Slice(j * n, n);
            column[j] = 1;
            for (var k = j; k < n; k++)
            {
                column[k] /= factor[k + k * n];
                Flat.AddScaled(column[(k + 1)..], -column[k], factor.Slice(k + 1 + k * n, n - k - 1));
            }
        }

        for (var j = 0; j < n; j++)
        {
            for (var i = j; i < n; i++)
            {
                inverse[i + j * n] = inverse[j + i * n] = Flat.Dot(inverse.Slice(i + i * n, n - i), inverse[(i + j * n)..]);
            }
        }
    }
}
