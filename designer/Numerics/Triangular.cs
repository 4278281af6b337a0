using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>Cholesky factors and substitution on column-major arrays, without allocation or exceptions.</summary>
internal static class Triangular
{
    /// <summary>Overwrites A with the L of A = LLᵀ, reading its lower triangle. False when A is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Cholesky(Span<double> a, int n)
    {
        for (var j = 0; j < n; j++)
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
}
