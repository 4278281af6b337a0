namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>How often one relative sensor reports, and what that does to its edge's terms.</summary>
internal sealed class RelativeSensor(int? longestPeriod)
{
    private (int Earlier, int Last) periods = (1, 1);

    public MatrixGate Gate { get; set; } = null!;

    public Score Slow { get; } = new(10);

    public int Pause { get; set; }

    public int Absence { get; set; }

    public int Quarantine { get; set; }

    public bool Confirms { get; set; }

    public bool AllowsDifference => Pause <= 10 && !IsScaledDown;

    public bool IsScaledDown => periods is ( > 3, > 3);

    /// <summary>Ends the pause, and gives the weight of the term that ends it.</summary>
    public double Use()
    {
        periods = (periods.Last, Pause + 1);
        Slow.AddPeriod(periods.Last, longestPeriod ?? int.MaxValue);
        Pause = 0;
        Absence = 0;
        Quarantine = 0;
        return IsScaledDown ? 3.0 / periods.Last : 1;
    }
}
