using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scenarios;

internal enum FaultKind
{
    Noise,
    SharedError,
    Bias,
    Quantisation,
    Outliers,
    Freeze,
    Outage,
    Loss,
    BurstLoss,
    Delay,
    Reorder,
    Partition,
    BrokerRestart,
    Kill,
    CorruptSerial,
    ReferenceLoss,
    Push,
    CutIn,
}

/// <summary>Something that goes wrong for a while. Each kind uses a few of the figures; the others are zero.</summary>
internal sealed record Fault(FaultKind Kind, StepWindow Window, IReadOnlyList<int> Agents)
{
    /// <summary>As the time axis shows it.</summary>
    public required string Label { get; init; }

    /// <summary>The sensors that a sensor fault strikes, as the design numbers them.</summary>
    public IReadOnlyList<int> Sensors { get; init; } = [];

    /// <summary>The outputs that a sensor fault strikes, from 0.</summary>
    public IReadOnlyList<int> Outputs { get; init; } = [];

    /// <summary>In the output's unit: a standard deviation, bias, resolution or outlier. Of a push, in m/s².</summary>
    public double Size { get; init; }

    /// <summary>The metres that a stranger leaves in front of the vehicle; null for half of the gap.</summary>
    public double? Gap { get; init; }

    /// <summary>The growth of a bias per second.</summary>
    public double Drift { get; init; }

    public double Probability { get; init; }

    /// <summary>In seconds: a correlation time, the mean length of a burst, or a delay.</summary>
    public double Time { get; init; }

    /// <summary>The most seconds that are added to a delay at random.</summary>
    public double Jitter { get; init; }

    public bool StrikesSensors => Kind <= FaultKind.Outage;

    public bool StrikesVehicles => Kind is FaultKind.Push or FaultKind.CutIn;

    /// <summary>Whether it changes when, or whether, neighbour messages arrive.</summary>
    public bool StrikesLinks => Kind is >= FaultKind.Loss and <= FaultKind.Kill;

    /// <summary>
    /// A partition cuts the links between its agents and the rest; any other fault strikes all links of its agents.
    /// </summary>
    public int[] StruckLinks(FleetLayout layout)
    {
        var agents = Agents.ToHashSet();
        int Ends(int link) => (agents.Contains(layout.Owner(link)) ? 1 : 0) + (agents.Contains(layout.Neighbour(link)) ? 1 : 0);
        return [.. Enumerable.Range(0, layout.Links)
            .Where(link => Kind == FaultKind.Partition ? Ends(link) == 1 : Ends(link) > 0)];
    }
}
