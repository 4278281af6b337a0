using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>
/// Sums X = Σ AᵏQAᵏᵀ by repeated squaring (Smith 1968). It solves the same equation as <see cref="Lyapunov"/>, but mixes no
/// states and subtracts nothing, so variances twenty orders of magnitude apart each keep their digits.
/// </summary>
internal sealed class PowerSeries
{
    private const int MaxSquarings = 48;

    /// <summary>A, A², A⁴ and so on, for as long as they matter.</summary>
    private readonly List<double[]> powers;
    private readonly int n;

    private PowerSeries(List<double[]> powers, int n) => (this.powers, this.n) = (powers, n);

    /// <summary>Null unless the powers of A die out.</summary>
    public static PowerSeries? Of(Matrix a)
    {
        var (n, powers) = (a.RowCount, new List<double[]>());
        for (var power = a.ToColumnMajorArray(); powers.Count < MaxSquarings;)
        {
            var size = Flat.Dot(power, power);
            if (!(size is > 1e-32 and < 1e100))
            {
                return size <= 1e-32 ? new PowerSeries(powers, n) : null;
            }

            powers.Add(power);
            Flat.Multiply(power, power, power = new double[n * n], n, n, n);
            DropTiny(power);
        }

        return null;
    }

    /// <summary>X = AXAᵀ + Q, for a symmetric Q.</summary>
    public Matrix Solve(Matrix q) => Sum(q, transposed: false);

    /// <summary>X = AᵀXA + Q.</summary>
    public Matrix SolveAdjoint(Matrix q) => Sum(q, transposed: true);

    private Matrix Sum(Matrix q, bool transposed)
    {
        var (x, half, term) = (q.ToColumnMajorArray(), new double[n * n], new double[n * n]);
        foreach (var power in powers)
        {
            // With the power on the right both times, the zeros of a delay line cost nothing.
            var right = transposed ? power : Flat.Transpose(power, n);
            Flat.Multiply(x, right, half, n, n, n);
            Flat.Multiply(Flat.Transpose(half, n), right, term, n, n, n);
            Flat.AddScaled(x, 1, term);
        }

        Flat.Symmetrise(x, n);
        return Matrix.Build.Dense(n, n, x);
    }

    /// <summary>Processors are slow on numbers that underflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DropTiny(double[] values)
    {
        foreach (ref var value in values.AsSpan())
        {
            value = Math.Abs(value) < 1e-100 ? 0 : value;
        }
    }
}
