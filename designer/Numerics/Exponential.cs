namespace EmbeddedObserver.Designer.Numerics;

/// <summary>The matrix exponential and the integrals that sample a continuous system.</summary>
internal static class Exponential
{
    private const int PadeDegree = 13;

    /// <summary>Up to this 1-norm the Padé approximant is exact to rounding (Higham, SIAM J. Matrix Anal. 26, 2005).</summary>
    private const double PadeRadius = 5.37;

    /// <summary>e^A, by balancing, scaling and squaring. It is not finite when it overflows.</summary>
    public static Matrix Of(Matrix a)
    {
        var n = a.RowCount;
        var balanced = Matrix.Build.DenseOfMatrix(a);
        var scale = Balancing.Apply(Flat.Of(balanced), n);
        var squarings = Halvings(balanced.L1Norm() / PadeRadius);
        var step = balanced * Math.ScaleB(1, -squarings);

        Matrix power = Matrices.Identity(n), even = power, odd = Matrices.Zeros(n, n);
        for (var k = 1; k <= PadeDegree; k++)
        {
            power = power * step * ((PadeDegree - k + 1.0) / (k * (2 * PadeDegree - k + 1.0)));
            (even, odd) = k % 2 == 0 ? (even + power, odd) : (even, odd + power);
        }

        var result = (even - odd).LU().Solve(even + odd);
        for (var k = 0; k < squarings; k++)
        {
            result *= result;
        }

        return result.MapIndexed((i, j, entry) => entry * scale[i] / scale[j]);
    }

    /// <summary>∫₀ʰ e^{Aτ} dτ; times B it is the zero-order hold.</summary>
    public static Matrix Integral(Matrix a, double h)
    {
        var n = a.RowCount;
        return h * Of(Matrices.Blocks([a * h, Matrices.Identity(n)], [null, Matrices.Zeros(n, n)])).SubMatrix(0, n, n, n);
    }

    /// <summary>∫₀ʰ e^{Aτ} Q e^{Aᵀτ} dτ.</summary>
    public static Matrix Gramian(Matrix a, Matrix q, double h)
    {
        // Van Loan's (1978) block holds e^{−Aτ}, which overflows on a stiff plant. So take a short step and double it.
        var n = a.RowCount;
        var doublings = Halvings(a.L1Norm() * h);
        var (step, size) = (Math.ScaleB(h, -doublings), Math.Max(q.L1Norm(), double.Epsilon));
        var block = Of(Matrices.Blocks([a * step, q.Map(entry => entry / size)], [null, a.Transpose() * -step]));
        var f = block.SubMatrix(0, n, 0, n);
        var gramian = block.SubMatrix(0, n, n, n).TransposeAndMultiply(f).Symmetric() * (size * step);
        for (var k = 0; k < doublings; k++)
        {
            gramian += f.Congruence(gramian);
            f *= f;
        }

        return gramian;
    }

    private static int Halvings(double ratio) => ratio > 1 ? Math.Min(Math.ILogB(ratio), 1023) + 1 : 0;
}
