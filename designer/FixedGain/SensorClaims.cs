using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>
/// How slow each sensor may be, and for how long it may be lost. Inside these limits the error decays, and that of an agent on
/// its own stays within <see cref="ErrorFactor"/> times what it is with a sample in every step.
/// </summary>
internal sealed record SensorClaims
{
    public const double ErrorFactor = 10;

    /// <summary>One for each output.</summary>
    public required IReadOnlyList<SensorClaim> Outputs { get; init; }

    /// <summary>The longest outage of several outputs at once; null where each one's own limit holds then too.</summary>
    public int? LongestJointOutageSteps { get; init; }

    /// <summary>False where the agent and its delay line are so large that its neighbours were left out.</summary>
    public required bool CouplingChecked { get; init; }
}

/// <summary>The limits for one output.</summary>
internal sealed record SensorClaim
{
    /// <summary>The most steps from one of the agent's own samples to the next.</summary>
    public required int LongestPeriodSteps { get; init; }

    /// <summary>How many times as large y − C x̄ is at that period, at an agent on its own. The gate widens by as much.</summary>
    public required double InnovationFactor { get; init; }

    /// <summary>The most steps without a sample while nothing carries the output; null if it may be lost for good.</summary>
    public int? LongestOutageSteps { get; init; }

    public required Carrier CarriedBy { get; init; }

    /// <summary>The most steps from one relative sample to the next; null where no period was found to be unstable.</summary>
    public int? LongestRelativePeriodSteps { get; init; }
}

/// <summary>What stands in for a lost output for as long as it lasts.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Carrier>))]
internal enum Carrier
{
    [JsonStringEnumMemberName("nothing")]
    Nothing,

    /// <summary>The relative terms of a link to a neighbour that still has the output.</summary>
    [JsonStringEnumMemberName("neighbour")]
    Neighbour,

    /// <summary>The output's own relative terms, even if every agent has lost it. The fleet then drifts as a whole.</summary>
    [JsonStringEnumMemberName("relative")]
    RelativeSensor,
}
