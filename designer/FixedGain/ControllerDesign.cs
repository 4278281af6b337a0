using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>The regulator u = K̂x with K̂ = I⊗K_absolute + 𝓛⊗K_relative; each gain is p × n.</summary>
internal sealed record ControllerDesign
{
    [JsonPropertyName("K_absolute")]
    public required Matrix KAbsolute { get; init; }

    [JsonPropertyName("K_relative")]
    public required Matrix KRelative { get; init; }

    /// <summary>The trace of the continuous closed loop's Lyapunov solution.</summary>
    public required double Cost { get; init; }

    public required double CostUncoupled { get; init; }

    public required double CostCentralized { get; init; }

    /// <summary>The bottom-up method's Γ.</summary>
    public double? Bound { get; init; }

    /// <summary>The top-down method's a, in M = a𝓛.</summary>
    public double? LaplacianScale { get; init; }

    /// <summary>The gains that run on a node.</summary>
    public required SampledRegulator Sampled { get; init; }

    public required LoopCertificate Certificate { get; init; }
}

/// <summary>The regulator's gains at the sample time and link delay.</summary>
internal sealed record SampledRegulator(
    [property: JsonPropertyName("K_absolute")] Matrix KAbsolute,
    [property: JsonPropertyName("K_relative")] Matrix KRelative);

/// <summary>What holds for the sampled, delayed loop of plant, observer and regulator, while no input is at its limit.</summary>
internal sealed record LoopCertificate
{
    /// <summary>Proven for every λ in [0, λmax].</summary>
    public required bool Stable { get; init; }

    /// <summary>At the slowest eigenvalue of the graph.</summary>
    public required double SpectralRadius { get; init; }

    /// <summary>The longest link delay up to which observer and regulator are both proven stable.</summary>
    public required int DelayMarginSteps { get; init; }

    public required InputMargins Margins { get; init; }

    /// <summary>Of the same regulator on true states.</summary>
    public required InputMargins StateFeedbackMargins { get; init; }

    /// <summary>
    /// The steady-state mean of xᵀQx + uᵀRu over the fleet, under the spec's noises. Null for a loop too large to solve.
    /// </summary>
    public double? LqgCost { get; init; }

    /// <summary>The same for the best controller that has every measurement without delay.</summary>
    public required double LqgCostCentralized { get; init; }

    /// <summary>Present when the margins are thin.</summary>
    public string? Warning { get; init; }
}

/// <summary>
/// How far all actuators together may depart from the command, unknown to the observer, before the loop is unstable.
/// </summary>
/// <param name="GainLow">The factor down to which the loop is stable; 0 when no factor above 0.001 upsets it.</param>
/// <param name="PhaseDegrees">180 when no phase shift upsets it.</param>
/// <param name="GainHigh">The factor up to which it is stable; null when that is more than 1000.</param>
/// <param name="DelaySeconds">Null when no delay upsets it.</param>
internal sealed record InputMargins(double GainLow, double PhaseDegrees, double? GainHigh = null, double? DelaySeconds = null);
