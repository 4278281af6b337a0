namespace EmbeddedObserver.Hil.Signals;

/// <summary>The quantities between two agents whose errors are scored, such as the distance to the vehicle ahead.</summary>
internal abstract class GapMap
{
    /// <summary>The outputs that the gaps are measured in.</summary>
    public abstract IReadOnlyList<string> Names { get; }

    /// <summary>A gap as tables name it.</summary>
    public virtual string Label(int gap) => $"{Names[gap]} gap";

    /// <summary>Empty where the spec gives none.</summary>
    public abstract string Unit(int gap);

    /// <summary>Whether a gap is scored from the owner of a link to its neighbour.</summary>
    public abstract bool IsScored(int gap, int link);

    /// <summary>The gap that the states of a link's owner and neighbour give; NaN while it is not measured.</summary>
    public abstract double Of(int gap, int link, ReadOnlySpan<double> owner, ReadOnlySpan<double> neighbour);

    /// <summary>One value of a gap less another.</summary>
    public virtual double Difference(int gap, double estimated, double actual) => estimated - actual;

    /// <summary>The estimated gap less the true one; NaN when either is not known.</summary>
    public abstract double Error(int gap, int link, IFleetEstimator estimator, AgentTable truth);
}
