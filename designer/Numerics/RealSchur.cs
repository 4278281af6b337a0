using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>
/// D⁻¹AD = UTUᵀ with D diagonal, U orthogonal and T upper triangular but for 2 × 2 blocks, by Householder reduction and
/// Francis double steps (Golub and Van Loan, Matrix Computations, section 7.5). All arrays are column-major.
/// </summary>
internal sealed class RealSchur
{
    private const int MaxStepsPerEigenvalue = 300;

    private readonly int n;

    /// <param name="a">A square matrix.</param>
    /// <param name="vectors">False when only the eigenvalues are wanted; T is then right on its diagonal blocks only.</param>
    /// <exception cref="DesignException">A is not finite, or the iteration limit was reached.</exception>
    public RealSchur(Matrix a, bool vectors = true)
    {
        if (!a.IsFinite())
        {
            throw new DesignException("a matrix of the design overflowed: rescale the model, the weights or the sample time");
        }

        n = a.RowCount;
        T = a.ToColumnMajorArray();
        Scale = Balancing.Apply(T, n);
        U = vectors ? Flat.Of(Matrices.Identity(n)) : [];
        ReduceToHessenberg();
        Iterate();
        Eigenvalues = ReadEigenvalues();
    }

    public double[] T { get; }

    public double[] U { get; }

    /// <summary>The diagonal of D.</summary>
    public double[] Scale { get; }

    public Complex[] Eigenvalues { get; }

    private ref double At(int row, int column) => ref T[row + column * n];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReduceToHessenberg()
    {
        var work = new double[2 * n];
        for (var k = 0; k < n - 2; k++)
        {
            var below = T.AsSpan(k + 1 + k * n, n - k - 1);
            var v = work.AsSpan(0, below.Length);
            below.CopyTo(v);
            var tau = Householder.Make(v, out below[0]);
            below[1..].Clear();
            if (tau == 0)
            {
                continue;
            }

            for (var j = k + 1; j < n; j++)
            {
                var column = T.AsSpan(k + 1 + j * n, v.Length);
                Flat.AddScaled(column, -tau * Flat.Dot(v, column), v);
            }

            Householder.ApplyRight(T.AsSpan((k + 1) * n), v, tau, work.AsSpan(n));
            if (U.Length > 0)
            {
                Householder.ApplyRight(U.AsSpan((k + 1) * n), v, tau, work.AsSpan(n));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Iterate()
    {
        var norm = T.Length == 0 ? 0 : T.Max(Math.Abs);
        for (int high = n - 1, steps = 0; high > 0;)
        {
            var low = high;
            while (low > 0 && !IsNegligible(low, steps < 30 ? 0 : norm))
            {
                low--;
            }

            if (low > 0)
            {
                At(low, low - 1) = 0;
            }

            if (high - low < 2)
            {
                (high, steps) = (low - 1, 0);
            }
            else if (++steps > MaxStepsPerEigenvalue)
            {
                throw new DesignException($"the eigenvalues of a {n} × {n} matrix did not converge: rescale the model");
            }
            else
            {
                FrancisStep(low, high, steps);
            }
        }
    }

    /// <summary>
    /// Beside its diagonal neighbours, which keeps small eigenvalues accurate, or beside a floor once that has stalled.
    /// </summary>
    private bool IsNegligible(int row, double floor) =>
        Math.Abs(At(row, row - 1)) <= Flat.Epsilon * Math.Max(Math.Abs(At(row, row)) + Math.Abs(At(row - 1, row - 1)), floor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FrancisStep(int low, int high, int steps)
    {
        // The shifts are the eigenvalues of the last 2 × 2 block; every tenth step an arbitrary pair breaks a cycle.
        var (a, d, bc) = (At(high - 1, high - 1), At(high, high), At(high - 1, high) * At(high, high - 1));
        if (steps % 10 == 0)
        {
            var size = Math.Abs(At(high, high - 1)) + Math.Abs(At(high - 1, high - 2));
            a = d += 0.75 * size;
            bc = -0.4375 * size * size;
        }

        var corner = At(low, low);
        Span<double> bulge =
        [
            ((corner - a) * (corner - d) - bc) / At(low + 1, low) + At(low, low + 1),
            corner - a + (At(low + 1, low + 1) - d),
            At(low + 2, low + 1),
        ];
        var (top, right) = U.Length > 0 ? (0, n - 1) : (low, high);
        for (var k = low; k < high; k++)
        {
            var v = bulge[..Math.Min(3, high - k + 1)];
            var chased = k > low ? T.AsSpan(k + (k - 1) * n, v.Length) : default;
            chased.CopyTo(v);
            var tau = Householder.Make(v, out var beta);
            if (k > low)
            {
                chased.Clear();
                chased[0] = beta;
            }

            Householder.ApplyShort(T, k + k * n, 1, n, right - k + 1, v, tau);
            Householder.ApplyShort(T, top + k * n, n, 1, Math.Min(k + 3, high) - top + 1, v, tau);
            Householder.ApplyShort(U, k * n, n, 1, U.Length > 0 ? n : 0, v, tau);
        }
    }

    private Complex[] ReadEigenvalues()
    {
        var values = new Complex[n];
        for (var i = 0; i < n; i++)
        {
            if (i == n - 1 || At(i + 1, i) == 0)
            {
                values[i] = At(i, i);
                continue;
            }

            var (half, d, bc) = (0.5 * (At(i, i) - At(i + 1, i + 1)), At(i + 1, i + 1), At(i, i + 1) * At(i + 1, i));
            var discriminant = half * half + bc;
            var root = Math.Sqrt(Math.Abs(discriminant));
            var far = half + Math.CopySign(root, half);
            values[i] = discriminant < 0 ? new Complex(d + half, root) : d + far;
            values[++i] = discriminant < 0 ? new Complex(d + half, -root) : far == 0 ? d : d - bc / far;
        }

        return values;
    }
}
