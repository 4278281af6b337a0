using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>First solutions of the Riccati equations with G = BR⁻¹Bᵀ. Each is null when its iteration breaks down.</summary>
internal static class RiccatiEstimate
{
    private const int MaxSteps = 80;

    /// <summary>The stable subspace of the Hamiltonian, from its sign function with norm scaling (Byers, 1987).</summary>
    public static Matrix? BySignFunction(Matrix a, Matrix g, Matrix q)
    {
        var n = a.RowCount;
        var unit = g.Norm() > 0 && q.Norm() > 0 ? Math.Sqrt(q.Norm() / g.Norm()) : 1;
        var z = Matrices.Blocks([a, g * -unit], [q / -unit, -a.Transpose()]);
        var scale = Balancing.Apply(Flat.Of(z), 2 * n);
        var change = double.PositiveInfinity;
        for (var step = 0; step < MaxSteps && change > 1e-9; step++)
        {
            var inverse = z.Inverse();
            var factor = Math.Sqrt(inverse.Norm() / z.Norm());
            var next = z * (0.5 * factor) + inverse * (0.5 / factor);
            (change, z) = ((next - z).Norm() / next.Norm(), next);
        }

        if (!z.IsFinite())
        {
            return null;
        }

        // (sign H + I) [I; X] = 0
        z += Matrices.Identity(2 * n);
        var x = z.SubMatrix(0, 2 * n, n, n).QR(QRMethod.Thin).Solve(-z.SubMatrix(0, 2 * n, 0, n));
        return x.MapIndexed((i, j, entry) => unit * entry * scale[n + i] / scale[j]).Symmetric();
    }

    /// <summary>The structure-preserving doubling algorithm (Chu, Fan, Lin and Wang, 2004).</summary>
    public static Matrix? ByDoubling(Matrix a, Matrix g, Matrix q)
    {
        var identity = Matrices.Identity(a.RowCount);
        var x = q;
        for (var step = 0; step < MaxSteps && x.IsFinite(); step++)
        {
            var w = (identity + g * x).LU();
            var wa = w.Solve(a);
            var growth = a.TransposeThisAndMultiply(x * wa).Symmetric();
            (x, g, a) = (x + growth, g + (a * w.Solve(g)).TransposeAndMultiply(a).Symmetric(), a * wa);
            if (growth.Norm() <= Flat.Epsilon * x.Norm())
            {
                break;
            }
        }

        return x.IsFinite() ? x : null;
    }
}
