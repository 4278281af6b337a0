namespace EmbeddedObserver.Hil.Replay;

/// <summary>
/// Running statistics of one sensor's normalised innovations, which are white and of size 1 when the spec fits.
/// </summary>
internal sealed class InnovationSeries
{
    private const double OutlierFactor = 6;

    private double sum, sumOfSquares, sumOfSquaredChanges, previous = double.NaN, recentSquare = 1;
    private long changes;

    /// <summary>Without the outliers, which no other figure includes either.</summary>
    public long Count { get; private set; }

    /// <summary>Those far beyond both their predicted size and the size of those just before them.</summary>
    public long Outliers { get; private set; }

    public double Mean => sum / Count;

    public double Rms => Math.Sqrt(sumOfSquares / Count);

    /// <summary>The size of the part that changes from one sample to the next, which is the sensor's noise.</summary>
    public double Scatter => Math.Sqrt(sumOfSquaredChanges / (2 * changes));

    /// <summary>The size of the part that changes slowly, which is motion that the model did not expect.</summary>
    public double Drift => Math.Sqrt(Math.Max(0, Rms * Rms - Mean * Mean - Scatter * Scatter));

    /// <param name="innovation">NaN is passed over.</param>
    /// <param name="counts">False during the warm-up.</param>
    public void Add(double innovation, bool counts)
    {
        if (double.IsNaN(innovation))
        {
            return;
        }

        var (square, limit) = (innovation * innovation, OutlierFactor * OutlierFactor * Math.Max(1, recentSquare));
        recentSquare += 0.05 * (Math.Min(square, limit) - recentSquare);
        if (!counts || square > limit)
        {
            Outliers += counts ? 1 : 0;
            return;
        }

        (sum, sumOfSquares, Count) = (sum + innovation, sumOfSquares + square, Count + 1);
        if (!double.IsNaN(previous))
        {
            (sumOfSquaredChanges, changes) =
                (sumOfSquaredChanges + (innovation - previous) * (innovation - previous), changes + 1);
        }

        previous = innovation;
    }
}
