using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>
/// The Lyapunov equations of one matrix A, by the method of Bartels and Stewart (1972). A is factorised once; each further
/// right-hand side, and the adjoint equation, then costs only a substitution.
/// </summary>
internal sealed class Lyapunov
{
    private readonly RealSchur schur;
    private readonly bool discrete;
    private readonly int n;

    private Lyapunov(Matrix a, bool discrete) => (schur, this.discrete, n) = (new RealSchur(a), discrete, a.RowCount);

    public IReadOnlyList<Complex> Eigenvalues => schur.Eigenvalues;

    public double SpectralRadius => schur.Eigenvalues.Max(value => value.Magnitude);

    /// <summary>The largest real part of an eigenvalue.</summary>
    public double Abscissa => schur.Eigenvalues.Max(value => value.Real);

    /// <summary>Only then is a solution a steady-state covariance or cost.</summary>
    public bool IsStable => discrete ? SpectralRadius < 1 : Abscissa < 0;

    /// <summary>For AX + XAᵀ + Q = 0.</summary>
    public static Lyapunov Continuous(Matrix a) => new(a, discrete: false);

    /// <summary>For X = AXAᵀ + Q.</summary>
    public static Lyapunov Discrete(Matrix a) => new(a, discrete: true);

    /// <summary>X for a symmetric Q. It is not finite when the equation is singular.</summary>
    public Matrix Solve(Matrix q) => Solve(q, schur.T, schur.U, schur.Scale);

    /// <summary>The same with Aᵀ in place of A.</summary>
    public Matrix SolveAdjoint(Matrix q)
    {
        // With the order of the Schur vectors reversed, Tᵀ is upper triangular again.
        var t = Flat.Transpose(schur.T, n);
        Array.Reverse(t);
        var u = new double[n * n];
        for (var j = 0; j < n; j++)
        {
            Array.Copy(schur.U, (n - 1 - j) * n, u, j * n, n);
        }

        return Solve(q, t, u, Array.ConvertAll(schur.Scale, entry => 1 / entry));
    }

    private Matrix Solve(Matrix q, double[] t, double[] u, double[] scale)
    {
        var x = q.ToColumnMajorArray();
        var work = new double[n * n];
        Rescale(x, scale, inverse: true);
        Flat.Multiply(x, u, work, n, n, n);
        Flat.Multiply(Flat.Transpose(u, n), work, x, n, n, n);
        Substitute(t, x);
        Flat.Multiply(u, x, work, n, n, n);
        Flat.MultiplyByTranspose(work, u, x, n, n, n);
        Rescale(x, scale, inverse: false);
        Flat.Symmetrise(x, n);
        return Matrix.Build.Dense(n, n, x);
    }

    private void Rescale(double[] x, double[] scale, bool inverse)
    {
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                x[i + j * n] *= inverse ? 1 / (scale[i] * scale[j]) : scale[i] * scale[j];
            }
        }
    }

    /// <summary>
    /// Overwrites Q with X, from the last block column to the first. With S the column's diagonal block of T and
    /// K = Σ X_l T_jlᵀ over the later columns l, a column solves TY + YSᵀ = −(Q + K), or TYSᵀ − Y = −(Q + TK).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(double[] t, double[] x)
    {
        var known = new double[n];
        for (int end = n, width; end > 0; end -= width)
        {
            width = BlockEndingAt(t, end);
            var left = end - width;
            for (var j = left; j < end; j++)
            {
                Array.Clear(known);
                for (var l = end; l < n; l++)
                {
                    Flat.AddScaled(known, t[j + l * n], x.AsSpan(l * n, n));
                }

                if (!discrete)
                {
                    Flat.AddScaled(x.AsSpan(j * n), 1, known);
                }

                for (var l = 0; discrete && l < n; l++)
                {
                    Flat.AddScaled(x.AsSpan(j * n), known[l], t.AsSpan(l * n, Math.Min(l + 2, n)));
                }
            }

            for (int bottom = n, height; bottom > 0; bottom -= height)
            {
                height = BlockEndingAt(t, bottom);
                SolveBlock(t, x, bottom - height, height, left, width);
            }
        }
    }

    private int BlockEndingAt(double[] t, int end) => end > 1 && t[end - 1 + (end - 2) * n] != 0 ? 2 : 1;

    /// <summary>
    /// Solves for one block of X, of at most 2 × 2, and moves its share of the rows above to the right-hand side.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveBlock(double[] t, double[] x, int top, int height, int left, int width)
    {
        var size = height * width;
        Span<double> system = stackalloc double[16];
        Span<double> y = stackalloc double[4];
        for (var p = 0; p < size; p++)
        {
            var (i, j) = height == 1 ? (top, left + p) : (top + (p & 1), left + (p >> 1));
            y[p] = -x[i + j * n];
            for (var r = 0; r < size; r++)
            {
                var (k, l) = height == 1 ? (top, left + r) : (top + (r & 1), left + (r >> 1));
                system[4 * p + r] = discrete
                    ? t[i + k * n] * t[j + l * n] - (p == r ? 1 : 0)
                    : (j == l ? t[i + k * n] : 0) + (i == k ? t[j + l * n] : 0);
            }
        }

        Eliminate(system, y[..size]);
        for (var j = 0; j < width; j++)
        {
            for (var i = 0; i < height; i++)
            {
                var share = x[top + i + (left + j) * n] = y[i + j * height];
                if (discrete)
                {
                    share = y[i] * t[left + j + left * n] + (width == 2 ? y[i + height] * t[left + j + (left + 1) * n] : 0);
                }

                Flat.AddScaled(x.AsSpan((left + j) * n), share, t.AsSpan((top + i) * n, top));
            }
        }
    }

    /// <summary>Gaussian elimination with row pivoting, on rows that lie four apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Eliminate(Span<double> rows, Span<double> y)
    {
        for (var k = 0; k < y.Length; k++)
        {
            for (var i = k + 1; i < y.Length; i++)
            {
                if (Math.Abs(rows[4 * i + k]) > Math.Abs(rows[5 * k]))
                {
                    (y[i], y[k]) = (y[k], y[i]);
                    for (var j = k; j < y.Length; j++)
                    {
                        (rows[4 * i + j], rows[4 * k + j]) = (rows[4 * k + j], rows[4 * i + j]);
                    }
                }

                var factor = rows[4 * i + k] == 0 ? 0 : rows[4 * i + k] / rows[5 * k];
                y[i] -= factor * y[k];
                for (var j = k + 1; j < y.Length; j++)
                {
                    rows[4 * i + j] -= factor * rows[4 * k + j];
                }
            }
        }

        for (var k = y.Length - 1; k >= 0; k--)
        {
            for (var j = k + 1; j < y.Length; j++)
            {
                y[k] -= rows[4 * k + j] * y[j];
            }

            y[k] /= rows[5 * k];
        }
    }
}
