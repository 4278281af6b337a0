using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>
/// The periodic steady state of a Kalman filter. Any run of steps maps its first covariance P to Q + Φ(P⁻¹ + G)⁻¹Φᵀ, and two such
/// maps in a row are again one. So the map of one period is doubled until Q settles (Anderson and Moore, Optimal Filtering, 6.7).
/// </summary>
internal static class PeriodicRiccati
{
    private const int MostDoublings = 60;
    private const double Settled = 1e-11;

    /// <summary>
    /// A growing mode without noise would be taken as known for ever. Any noise at all gives the covariance that a filter
    /// reaches.
    /// </summary>
    private const double SeedNoise = 1e-14;

    /// <summary>The covariance before the samples of step 0, without the unseen modes; null if it does not settle.</summary>
    public static Matrix? Solve(WindowModel model, int period, Func<int, IEnumerable<Measurement>> measuredAt, UnseenModes unseen)
    {
        var (phi, q, g) = MapOfPeriod(model, period, measuredAt);
        phi = unseen.Removed(phi);
        if (model.Members.Any(member => member.HasGrowingMode))
        {
            var seed = SeedNoise * model.BySensor.SelectMany(rows => rows).Select(row => row.Variance).DefaultIfEmpty().Min();
            q.SetDiagonal(q.Diagonal().Map(variance => variance > 0 ? variance : seed));
        }

        q = unseen.RemovedFromCovariance(q);
        var identity = Matrices.Identity(model.Size);
        for (var doubling = 0; doubling < MostDoublings && phi.IsFinite() && q.IsFinite() && g.IsFinite(); doubling++)
        {
            // With M = (I + QG)⁻¹:  Q += Φ M Q Φᵀ,  G += Φᵀ G M Φ,  Φ = Φ M Φ.
            var m = (identity + Product(q, g)).LU().Inverse();
            var mPhi = Product(m, phi);
            var added = Product(Product(phi, Product(m, q)), phi.Transpose()).Symmetric();
            g += Product(phi.Transpose(), Product(g, mPhi)).Symmetric();
            phi = Product(phi, mPhi);
            q += added;
            if (IsNegligible(added, q, Settled))
            {
                return q;
            }
        }

        return null;
    }

    /// <summary>
    /// Whether each variance changes by less than a share of itself, or by no more than rounding in the largest.
    /// </summary>
    public static bool IsNegligible(Matrix change, Matrix covariance, double share)
    {
        var rounding = Flat.Epsilon * covariance.Diagonal().AbsoluteMaximum();
        return Enumerable.Range(0, change.RowCount).All(i => Math.Abs(change[i, i]) <= share * (covariance[i, i] + rounding));
    }

    /// <summary>Q is the covariance of a filter that knows the first state, Φ how its estimate depends on that state.</summary>
    private static (Matrix Phi, Matrix Q, Matrix G) MapOfPeriod(
        WindowModel model, int period, Func<int, IEnumerable<Measurement>> measuredAt)
    {
        var size = model.Size;
        var q = new WindowCovariance(model);
        var phiTransposed = Matrices.Identity(size).ToColumnMajorArray();
        var (g, scratch, seen) = (new double[size * size], new double[size * size], new double[size]);
        for (var step = 0; step < period; step++)
        {
            foreach (var measurement in measuredAt(step))
            {
                // With a = Φᵀh:  G += aaᵀ/s,  Φ −= Qh aᵀ/s.
                var spread = q.Update(measurement);
                measurement.Of.Apply(phiTransposed, seen);
                for (var j = 0; j < size; j++)
                {
                    Flat.AddScaled(g.AsSpan(j * size, size), seen[j] / (spread * spread), seen);
                    Flat.AddScaled(phiTransposed.AsSpan(j * size, size), -q.ScaledGain[j] / spread, seen);
                }
            }

            q.Predict();
            model.MultiplyByTransposedF(phiTransposed, scratch);
            (phiTransposed, scratch) = (scratch, phiTransposed);
        }

        Matrix Square(double[] values) => Matrix.Build.Dense(size, size, values);
        return (Square(phiTransposed).Transpose(), Square(q.Values), Square(g).Symmetric());
    }

    private static Matrix Product(Matrix a, Matrix b)
    {
        var n = a.RowCount;
        var product = new double[n * n];
        Flat.Multiply(Flat.Of(a), Flat.Of(b), product, n, n, n);
        return Matrix.Build.Dense(n, n, product);
    }
}
