namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>How one output's innovations depend on those before them. With the right model and figures they do not.</summary>
/// <param name="Correlation">The root sum of squares of the first autocorrelations, less what chance gives.</param>
/// <param name="TypicalVariance">The median of the innovations' predicted variances.</param>
internal sealed record Whiteness(double Correlation, double TypicalVariance)
{
    public const int FewestSamples = 100;

    private const int Lags = 20;

    /// <summary>Null if there are too few of them to tell.</summary>
    public static Whiteness? Of(Residuals residuals, (int Sensor, int Output) channel)
    {
        var used = residuals.All.ToArray().Where(residual => !residual.IsGated && residual.Channel == channel).ToList();
        if (used.Count < FewestSamples)
        {
            return null;
        }

        var products = new double[Lags + 1];
        foreach (var series in used.GroupBy(residual => residual.Pair, residual => Math.Clamp(residual.Normalised, -3, 3)))
        {
            var z = series.ToArray();
            for (var lag = 0; lag <= Lags; lag++)
            {
                for (var index = lag; index < z.Length; index++)
                {
                    products[lag] += z[index] * z[index - lag];
                }
            }
        }

        // Box and Pierce: N Σρ² has the mean Lags and the variance 2 Lags where the innovations are white.
        var squares = products.Skip(1).Sum(product => Math.Pow(product / products[0], 2));
        var byChance = (Lags + 4 * Math.Sqrt(2 * Lags)) / used.Count;
        var variance = used.Select(residual => residual.Variance).Order().ElementAt(used.Count / 2);
        return new Whiteness(Math.Sqrt(Math.Max(0, squares - byChance)), variance);
    }
}
