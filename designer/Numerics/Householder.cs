using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>The reflection H = I − τvvᵀ, with v₀ = 1.</summary>
internal static class Householder
{
    /// <summary>Overwrites x with the v for which Hx = βe₁, and returns τ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Make(Span<double> x, out double beta)
    {
        var largest = 0.0;
        foreach (var entry in x[1..])
        {
            largest = Math.Max(largest, Math.Abs(entry));
        }

        var alpha = beta = x[0];
        if (largest == 0)
        {
            x[0] = 1;
            return 0;
        }

        largest = Math.Max(largest, Math.Abs(alpha));
        var squares = 0.0;
        foreach (var entry in x)
        {
            squares += entry / largest * (entry / largest);
        }

        beta = -Math.CopySign(largest * Math.Sqrt(squares), alpha);
        foreach (ref var entry in x)
        {
            entry /= alpha - beta;
        }

        x[0] = 1;
        return (beta - alpha) / beta;
    }

    /// <summary>A = AH, for an A with as many rows as the work space has entries.</summary>
    public static void ApplyRight(Span<double> a, ReadOnlySpan<double> v, double tau, Span<double> work)
    {
        Flat.Multiply(a, v, work, work.Length, v.Length, 1);
        for (var j = 0; j < v.Length; j++)
        {
            Flat.AddScaled(a[(j * work.Length)..], -tau * v[j], work);
        }
    }

    /// <summary>Reflects vectors of two or three entries. The entries lie a stride apart, and the vectors a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ApplyShort(Span<double> a, int first, int stride, int step, int count, ReadOnlySpan<double> v, double tau)
    {
        var three = v.Length == 3;
        var (v1, v2) = (v[1], three ? v[2] : 0);
        for (var at = first; count-- > 0; at += step)
        {
            var sum = tau * (a[at] + v1 * a[at + stride] + (three ? v2 * a[at + 2 * stride] : 0));
            a[at] -= sum;
            a[at + stride] -= sum * v1;
            if (three)
            {
                a[at + 2 * stride] -= sum * v2;
            }
        }
    }
}
