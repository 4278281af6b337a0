namespace EmbeddedObserver.Hil.Signals;

/// <summary>The size of a series of errors. Both figures are NaN while there is none.</summary>
internal struct ErrorSummary
{
    private double sumOfSquares;
    private double worst;

    public long Count { get; private set; }

    public readonly double MeanSquare => sumOfSquares / Count;

    public readonly double Rms => Math.Sqrt(MeanSquare);

    /// <summary>The largest magnitude.</summary>
    public readonly double Worst => Count > 0 ? worst : double.NaN;

    /// <summary>NaN, which stands for a missing estimate or truth, is passed over.</summary>
    public void Add(double error)
    {
        if (!double.IsNaN(error))
        {
            sumOfSquares += error * error;
            worst = Math.Abs(error) > worst ? Math.Abs(error) : worst;
            Count++;
        }
    }

    /// <summary>Pools several series.</summary>
    public static ErrorSummary Of(IEnumerable<ErrorSummary> parts) => parts.Aggregate(default(ErrorSummary), (all, part) => new()
    {
        sumOfSquares = all.sumOfSquares + part.sumOfSquares,
        worst = Math.Max(all.worst, part.worst),
        Count = all.Count + part.Count,
    });
}
