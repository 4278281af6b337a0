using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>Gauss quadrature for vᵀf(S)v by the Lanczos process (Golub and Welsch 1969).</summary>
internal static class GaussRule
{
    /// <summary>Adds S·x to y, for a symmetric S.</summary>
    public delegate void MultiplyAdd(double[] x, double[] y);

    /// <summary>The rule of so many points that sums polynomials of up to twice that degree as the given modes do.</summary>
    public static List<Mode> Of(List<Mode> modes, int points)
    {
        var (start, total) = (new double[modes.Count], 0.0);
        for (var i = 0; i < start.Length; i++)
        {
            (start[i], total) = (Math.Sqrt(modes[i].Weight), total + modes[i].Weight);
        }

        return Of(Diagonal, start, total, points);

        void Diagonal(double[] x, double[] y)
        {
            for (var i = 0; i < x.Length; i++)
            {
                y[i] += modes[i].Lambda * x[i];
            }
        }
    }

    /// <summary>The rule for the vector <paramref name="v"/>, which is overwritten, with weights that add up to a total.</summary>
    public static List<Mode> Of(MultiplyAdd multiplyAdd, double[] v, double total, int points)
    {
        var jacobi = Matrix.Build.Dense(points, points);
        var w = new double[v.Length];
        var (size, beta) = (0, Math.Sqrt(Dot(v, v)));
        while (true)
        {
            // βₖ₊₁ vₖ₊₁ = S vₖ − αₖ vₖ − βₖ vₖ₋₁
            Scale(v, 1 / beta, w, -beta);
            multiplyAdd(v, w);
            var alpha = Dot(v, w);
            beta = SubtractAndNorm(w, alpha, v);
            jacobi[size, size] = alpha;
            if (++size == points || beta <= 1e-10 * alpha)
            {
                break;
            }

            jacobi[size, size - 1] = jacobi[size - 1, size] = beta;
            (v, w) = (w, v);
        }

        var evd = jacobi.SubMatrix(0, size, 0, size).Evd(Symmetricity.Symmetric);
        var rule = new List<Mode>();
        for (var k = 0; k < size; k++)
        {
            rule.Add(new Mode(evd.D[k, k], total * evd.EigenVectors[0, k] * evd.EigenVectors[0, k]));
        }

        return rule;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double[] a, double factorOfA, double[] b, double factorOfB)
    {
        for (var i = 0; i < a.Length; i++)
        {
            a[i] *= factorOfA;
            b[i] *= factorOfB;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SubtractAndNorm(double[] a, double factor, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            var value = a[i] -= factor * b[i];
            sum += value * value;
        }

        return Math.Sqrt(sum);
    }
}
