using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>Kernels on column-major arrays, for loops in which MathNet's allocation and dispatch would dominate.</summary>
internal static class Flat
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The matrix's own storage where it is dense, so treat it as read-only.</summary>
    public static double[] Of(Matrix matrix) => matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray();

    /// <summary>y += αx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> y, double alpha, ReadOnlySpan<double> x)
    {
        y = y[..x.Length];
        var i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var sum = Vector.LoadUnsafe(ref MemoryMarshal.GetReference(y), (nuint)i)
                + alpha * Vector.LoadUnsafe(ref MemoryMarshal.GetReference(x), (nuint)i);
            sum.StoreUnsafe(ref MemoryMarshal.GetReference(y), (nuint)i);
        }

        for (; i < x.Length; i++)
        {
            y[i] += alpha * x[i];
        }
    }

    /// <summary>Sums in the same order on every processor, so that a design does not depend on the vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        y = y[..x.Length];
        double sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
        var i = 0;
        for (; i < x.Length - 3; i += 4)
        {
            sum0 += x[i] * y[i];
            sum1 += x[i + 1] * y[i + 1];
            sum2 += x[i + 2] * y[i + 2];
            sum3 += x[i + 3] * y[i + 3];
        }

        for (; i < x.Length; i++)
        {
            sum0 += x[i] * y[i];
        }

        return sum0 + sum1 + (sum2 + sum3);
    }

    /// <summary>c = ab, for a of rows × inner and b of inner × columns. Zeros in b cost nothing.</summary>
    public static void Multiply(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c, int rows, int inner, int columns) =>
        Product(a, b, c, rows, inner, columns, 1, inner);

    /// <summary>c = abᵀ, for a of rows × inner and b of columns × inner.</summary>
    public static void MultiplyByTranspose(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c, int rows, int inner, int columns) =>
        Product(a, b, c, rows, inner, columns, columns, 1);

    /// <summary>The transpose of a square matrix.</summary>
    public static double[] Transpose(ReadOnlySpan<double> a, int n)
    {
        var result = new double[n * n];
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                result[j + i * n] = a[i + j * n];
            }
        }

        return result;
    }

    /// <summary>a = (a + aᵀ)/2.</summary>
    public static void Symmetrise(Span<double> a, int n)
    {
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < j; i++)
            {
                a[i + j * n] = a[j + i * n] = 0.5 * (a[i + j * n] + a[j + i * n]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Product(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c, int rows, int inner, int columns, int down, int across)
    {
        c[..(rows * columns)].Clear();
        for (var j = 0; j < columns; j++)
        {
            var column = c.Slice(j * rows, rows);
            for (var k = 0; k < inner; k++)
            {
                var factor = b[k * down + j * across];
                if (factor != 0)
                {
                    AddScaled(column, factor, a.Slice(k * rows, rows));
                }
            }
        }
    }
}
