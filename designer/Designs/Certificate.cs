namespace EmbeddedObserver.Designer.Designs;

/// <summary>What holds for the sampled, delayed network as it is deployed.</summary>
internal sealed record Certificate
{
    public required bool Stable { get; init; }

    /// <summary>Of the error dynamics, at the slowest eigenvalue of the graph.</summary>
    public required double SpectralRadius { get; init; }

    /// <summary>Seconds in which the slowest mode decays to 2%.</summary>
    public required double SettlingTime { get; init; }

    /// <summary>The longest link delay up to which the gains stay stable.</summary>
    public required int DelayMarginSteps { get; init; }
}
