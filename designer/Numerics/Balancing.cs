namespace EmbeddedObserver.Designer.Numerics;

/// <summary>Diagonal scaling by powers of two, which is exact (Parlett and Reinsch, 1969).</summary>
internal static class Balancing
{
    private const int MaxSweeps = 50;

    /// <summary>Overwrites A with D⁻¹AD, whose rows and columns have like norms, and returns the diagonal of D.</summary>
    public static double[] Apply(Span<double> a, int n)
    {
        var scale = new double[n];
        Array.Fill(scale, 1);
        var changed = true;
        for (var sweep = 0; changed && sweep < MaxSweeps; sweep++)
        {
            changed = false;
            for (var i = 0; i < n; i++)
            {
                // Counting the diagonal keeps a nearly triangular matrix from being scaled without end.
                double column = 0, row = 0;
                for (var k = 0; k < n; k++)
                {
                    column += Math.Abs(a[k + i * n]);
                    row += Math.Abs(a[i + k * n]);
                }

                if (!double.IsNormal(row / column))
                {
                    continue;
                }

                var factor = Math.ScaleB(1, Math.ILogB(row / column) / 2);
                if (column * factor + row / factor < 0.95 * (column + row))
                {
                    changed = true;
                    scale[i] *= factor;
                    for (var k = 0; k < n; k++)
                    {
                        a[k + i * n] *= factor;
                        a[i + k * n] /= factor;
                    }
                }
            }
        }

        return scale;
    }
}
