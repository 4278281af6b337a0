using System.Text.Json.Serialization;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>
/// The regulator uᵢ = u_ref + K_absolute (x̂ᵢ − r − oᵢ) + K_relative Σⱼ ((x̂ᵢ − oᵢ) − (x̂ⱼ − oⱼ)), in which x̂ⱼ is the node's own
/// current estimate of its neighbour. All agents have the same gains, designed for their mean parameters.
/// </summary>
internal sealed record KalmanController(
    [property: JsonPropertyName("sampled")] SampledRegulator Gains, RegulatorCertificate Certificate);

/// <summary>
/// What holds for the regulator on true states, while no command is at its limit. It says nothing of the filter.
/// </summary>
internal sealed record RegulatorCertificate
{
    public required StabilityScope Stable { get; init; }

    /// <summary>The largest that was found, within that scope.</summary>
    public required double SpectralRadius { get; init; }

    /// <summary>For agents with the mean parameters.</summary>
    public required InputMargins StateFeedbackMargins { get; init; }

    /// <summary>How many of a neighbour's latest commands a node may not have heard yet, when no message is lost.</summary>
    public required int UnheardCommands { get; init; }

    /// <summary>
    /// The gain around the loop that those commands close, by making a node misjudge its neighbours. Below 1, a fleet of mean
    /// agents that always lag by that many commands is stable.
    /// </summary>
    public required double UnheardCommandGain { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<StabilityScope>))]
internal enum StabilityScope
{
    /// <summary>Like agents: proven for every λ in [0, λmax], so also with any links left out in both directions.</summary>
    [JsonStringEnumMemberName("every-subgraph")]
    EverySubgraph,

    /// <summary>Unlike agents: from the eigenvalues of the whole loop, on this graph only.</summary>
    [JsonStringEnumMemberName("this-fleet")]
    ThisFleet,

    /// <summary>
    /// Too many unlike agents: proven only for fleets made of the agent with a parameter's least or largest value.
    /// </summary>
    [JsonStringEnumMemberName("extreme-agents")]
    ExtremeAgents,
}
