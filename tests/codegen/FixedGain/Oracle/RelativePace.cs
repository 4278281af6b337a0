namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>How often one relative sensor reports, and what that does to its edge's terms.</summary>
internal sealed class RelativePace
{
    private (int Earlier, int Last) periods = (1, 1);

    public int Pause { get; set; }

    public bool AllowsDifference => Pause <= 10 && !IsSlow;

    private bool IsSlow => periods is ( > 3, > 3);

    /// <summary>Ends the pause, and gives the weight of the term that ends it.</summary>
    public double Use()
    {
        (periods, Pause) = ((periods.Last, Pause + 1), 0);
        return IsSlow ? 3.0 / periods.Last : 1;
    }
}
