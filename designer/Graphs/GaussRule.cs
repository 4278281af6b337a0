using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>Gauss quadrature for vᵀf(S)v with a symmetric S, by the Lanczos process (Golub and Welsch 1969).</summary>
internal sealed class GaussRule
{
    /// <param name="multiplyAdd">Adds S times its first argument, which is each Lanczos vector in turn, to its second.</param>
    /// <param name="v">The start vector, which is overwritten.</param>
    /// <param name="points">The most nodes; there are fewer when v sees fewer eigenvalues.</param>
    public GaussRule(Action<double[], double[]> multiplyAdd, double[] v, int points)
    {
        var jacobi = Matrix.Build.Dense(points, points);
        var w = new double[v.Length];
        var (size, beta) = (0, Norm = Math.Sqrt(Dot(v, v)));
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
        (Nodes, Vectors) = (evd.D.Diagonal().ToArray(), evd.EigenVectors);
    }

    /// <summary>Of the start vector.</summary>
    public double Norm { get; }

    /// <summary>Ascending.</summary>
    public double[] Nodes { get; }

    /// <summary>A column per node: its Ritz vector in terms of the Lanczos vectors.</summary>
    public Matrix Vectors { get; }

    /// <summary>So many modes that sum polynomials of up to twice that degree as the given ones do.</summary>
    public static List<Mode> Condense(List<Mode> modes, int points)
    {
        var rule = new GaussRule(Diagonal, [.. modes.ConvertAll(mode => Math.Sqrt(mode.Weight))], points);
        return rule.Modes(rule.Norm * rule.Norm);

        void Diagonal(double[] x, double[] y)
        {
            for (var i = 0; i < x.Length; i++)
            {
                y[i] += modes[i].Lambda * x[i];
            }
        }
    }

    /// <summary>The nodes, with weights that add up to a total.</summary>
    public List<Mode> Modes(double total) => [.. Nodes.Select((node, k) => new Mode(node, total * Vectors[0, k] * Vectors[0, k]))];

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
