using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>The gains on an agent's own output error, on its difference from a neighbour's, and on a relative residual.</summary>
internal sealed record Gains(Matrix L, Matrix K, Matrix M)
{
    public bool IsUncoupled => K.Norm() == 0 && M.Norm() == 0;

    public static Gains Of(SampledDesign design) => new(design.L, design.K, design.M);

    public static Gains Uncoupled(Matrix l) =>
        new(l, Matrices.Zeros(l.RowCount, l.ColumnCount), Matrices.Zeros(l.RowCount, l.ColumnCount));

    /// <summary>Gains ever nearer to safe ones, and in the end those themselves.</summary>
    public static IEnumerable<Gains> Retreats(Gains from, Gains safe)
    {
        for (var share = 0.9; share > 1e-9; share *= Math.Max(share, 0.3))
        {
            yield return safe.Plus(share, from.Plus(-1, safe));
        }

        yield return safe;
    }

    /// <summary>The same own gain, with a share of the coupling.</summary>
    public Gains Weakened(double share) => new(L, share * K, share * M);

    /// <summary>These gains plus a multiple of others.</summary>
    public Gains Plus(double factor, Gains other) => new(L + factor * other.L, K + factor * other.K, M + factor * other.M);
}
