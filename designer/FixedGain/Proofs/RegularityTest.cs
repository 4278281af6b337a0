using System.Numerics;
using System.Runtime.CompilerServices;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Proofs;

internal enum Regularity
{
    Proven,

    /// <summary>Not proven, mostly for the width of the disc around z.</summary>
    NarrowZ,

    /// <summary>Not proven, mostly for the width of the disc around w.</summary>
    NarrowW,
}

/// <summary>
/// Shows that D = zI − A − wUV is regular for all z and w within two discs. With Z = [I; V] D⁻¹ [I U] at their centres, the
/// determinant changes by the factor det(I + ΔZ), where Δ is diagonal and holds the changes of z and −w. That factor is not zero
/// while the nonnegative matrix |Δ||Z| has a spectral radius below 1.
/// </summary>
internal sealed class RegularityTest
{
    /// <summary>What is left of 1 covers the rounding in Z.</summary>
    private const double Allowed = 0.95;

    private readonly int n, m, size;
    private readonly double[] a, u, v, uv;

    // Column-major real and imaginary parts, one above the other in each column.
    private readonly double[] inverse, inverseU, pivotColumn, power, square;
    private readonly double[] bound, seen, x, y;
    private readonly int[] swaps;

    public RegularityTest(CoupledLoop loop)
    {
        // In the Schur basis D⁻¹ is nearly triangular, so that taking moduli loses little.
        var schur = new RealSchur(loop.A);
        (n, m) = (loop.A.RowCount, loop.V.RowCount);
        size = n + m;
        var basis = Matrix.Build.Dense(n, n, schur.U);
        var input = basis.TransposeThisAndMultiply(loop.U.MapIndexed((i, _, entry) => entry / schur.Scale[i]));
        var output = loop.V.MapIndexed((_, j, entry) => entry * schur.Scale[j]) * basis;
        (a, u, v, uv) = (schur.T, Flat.Of(input), Flat.Of(output), Flat.Of(input * output));
        (inverse, inverseU, pivotColumn) = (new double[2 * n * n], new double[2 * n * m], new double[2 * n]);
        (power, square) = (new double[2 * m * m], new double[2 * m * m]);
        (bound, seen, x, y, swaps) = (new double[size * size], new double[2 * m], new double[size], new double[size], new int[n]);
    }

    /// <summary>About the arithmetic operations of all runs so far.</summary>
    public double Work { get; private set; }

    public Regularity Run(Complex z, double zRadius, Complex w, double wRadius)
    {
        Work += 8 * Math.Pow(size + 10, 3);
        if (!Invert(z, w))
        {
            return zRadius >= wRadius ? Regularity.NarrowZ : Regularity.NarrowW;
        }

        Flat.Multiply(inverse, u, inverseU, 2 * n, n, m);
        FillBound(zRadius / Allowed, wRadius / Allowed);
        var order = m > 1 ? Sharpen() : 1;
        var advice = Growth(0, n) >= Math.Pow(Growth(n, size), 1.0 / order) ? Regularity.NarrowZ : Regularity.NarrowW;
        return BoundContracts() ? Regularity.Proven : advice;
    }

    /// <summary>Gauss–Jordan elimination by columns, with pivoting. False when D is singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Invert(Complex z, Complex w)
    {
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                inverse[2 * n * j + i] = (i == j ? z.Real : 0) - a[n * j + i] - w.Real * uv[n * j + i];
                inverse[2 * n * j + n + i] = (i == j ? z.Imaginary : 0) - w.Imaginary * uv[n * j + i];
            }
        }

        for (var k = 0; k < n; k++)
        {
            var (largest, best) = (0.0, k);
            for (var j = k; j < n; j++)
            {
                var candidate = Math.Abs(inverse[2 * n * j + k]) + Math.Abs(inverse[2 * n * j + n + k]);
                (largest, best) = candidate > largest ? (candidate, j) : (largest, best);
            }

            if (!(largest > 0))
            {
                return false;
            }

            swaps[k] = best;
            Column(best).CopyTo(pivotColumn);
            Column(k).CopyTo(Column(best));
            var reciprocal = 1 / new Complex(pivotColumn[k], pivotColumn[n + k]);
            (pivotColumn[k], pivotColumn[n + k]) = (1, 0);
            Column(k).Clear();
            for (var j = 0; j < n; j++)
            {
                var column = Column(j);
                var factor = j == k ? reciprocal : -reciprocal * new Complex(column[k], column[n + k]);
                (column[k], column[n + k]) = (0, 0);
                AddProduct(column, factor, pivotColumn);
            }
        }

        for (var k = n - 1; k >= 0; k--)
        {
            for (var top = 0; top < inverse.Length; top += n)
            {
                (inverse[top + k], inverse[top + swaps[k]]) = (inverse[top + swaps[k]], inverse[top + k]);
            }
        }

        return true;
    }

    private Span<double> Column(int j) => j < n ? inverse.AsSpan(2 * n * j, 2 * n) : inverseU.AsSpan(2 * n * (j - n), 2 * n);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillBound(double zRadius, double wRadius)
    {
        for (var j = 0; j < size; j++)
        {
            var column = Column(j);
            Flat.Multiply(v, column, seen, m, n, 2);
            for (var i = 0; i < n; i++)
            {
                bound[size * j + i] = zRadius * Math.Sqrt(column[i] * column[i] + column[n + i] * column[n + i]);
            }

            for (var i = 0; i < m; i++)
            {
                bound[size * j + n + i] = wRadius * Math.Sqrt(seen[i] * seen[i] + seen[m + i] * seen[m + i]);
            }

            for (var i = 0; j >= n && i < 2 * m; i++)
            {
                power[2 * m * (j - n) + i] = wRadius * seen[i];
            }
        }
    }

    /// <summary>
    /// Moduli overrate the last diagonal block X when it is far from normal. Multiplying the last block row by I + X turns I − X
    /// into I − X², whose moduli lose half as much. This does so three times, and returns the power that is reached.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sharpen()
    {
        const int Squarings = 3;
        for (var round = 0; round < Squarings; round++)
        {
            for (var j = 0; j < n; j++)
            {
                var column = bound.AsSpan(size * j + n, m);
                column.CopyTo(seen);
                for (var k = 0; k < m; k++)
                {
                    Flat.AddScaled(column, seen[k], bound.AsSpan(size * (n + k) + n, m));
                }
            }

            Array.Clear(square);
            for (var j = 0; j < m; j++)
            {
                var column = square.AsSpan(2 * m * j, 2 * m);
                for (var k = 0; k < m; k++)
                {
                    AddProduct(
                        column, new Complex(power[2 * m * j + k], power[2 * m * j + m + k]), power.AsSpan(2 * m * k, 2 * m));
                }

                for (var i = 0; i < m; i++)
                {
                    bound[size * (n + j) + n + i] = Math.Sqrt(column[i] * column[i] + column[m + i] * column[m + i]);
                }
            }

            square.CopyTo(power, 0);
        }

        return 1 << Squarings;
    }

    /// <summary>sum += factor · column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct(Span<double> sum, Complex factor, ReadOnlySpan<double> column)
    {
        var half = column.Length / 2;
        Flat.AddScaled(sum, factor.Real, column);
        Flat.AddScaled(sum, -factor.Imaginary, column[half..]);
        Flat.AddScaled(sum[half..], factor.Imaginary, column[..half]);
    }

    /// <summary>
    /// An estimate of the squared spectral radius of a diagonal block of the bound, which only steers the splitting.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Growth(int from, int to)
    {
        var (growth, count) = (0.0, to - from);
        x.AsSpan(0, count).Fill(1);
        for (var (iteration, last) = (0, 0.0); iteration < 6; iteration++)
        {
            Array.Clear(y);
            for (var j = 0; j < count; j++)
            {
                Flat.AddScaled(y, x[j], bound.AsSpan(size * (from + j) + from, count));
            }

            var norm = Math.Sqrt(Flat.Dot(y, y));
            (growth, last) = (norm * last, norm);
            Array.Clear(x);
            Flat.AddScaled(x, norm > 0 ? 1 / norm : 0, y);
        }

        return growth;
    }

    /// <summary>
    /// A nonnegative X has a spectral radius below 1 exactly when eliminating I − X in order meets only positive pivots.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool BoundContracts()
    {
        for (var k = 0; k < size; k++)
        {
            var pivot = 1 - bound[size * k + k];
            if (!(pivot > 0))
            {
                return false;
            }

            var below = bound.AsSpan(size * k + k + 1, size - k - 1);
            for (var j = k + 1; j < size; j++)
            {
                Flat.AddScaled(bound.AsSpan(size * j + k + 1), bound[size * j + k] / pivot, below);
            }
        }

        return true;
    }
}
