using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.Designs;

/// <summary>The regulator u = K̂x with K̂ = I⊗K_absolute + 𝓛⊗K_relative; each gain is p × n.</summary>
internal sealed record ControllerDesign
{
    [JsonPropertyName("K_absolute")]
    public required Matrix KAbsolute { get; init; }

    [JsonPropertyName("K_relative")]
    public required Matrix KRelative { get; init; }

    public required double Cost { get; init; }

    public required double CostUncoupled { get; init; }

    public required double CostCentralized { get; init; }

    /// <summary>The gains that run on a node.</summary>
    public required SampledRegulator Sampled { get; init; }
}

/// <summary>The regulator's gains at the sample time and link delay.</summary>
internal sealed record SampledRegulator(
    [property: JsonPropertyName("K_absolute")] Matrix KAbsolute,
    [property: JsonPropertyName("K_relative")] Matrix KRelative);
