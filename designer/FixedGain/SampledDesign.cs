using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>What runs on a node, and the steady-state Σᵢ E‖x̂ᵢ − xᵢ‖² that it reaches.</summary>
internal sealed record SampledDesign
{
    [JsonPropertyName("F")]
    public required Matrix F { get; init; }

    /// <summary>The zero-order hold of B; one column of zeros for an agent without inputs.</summary>
    [JsonPropertyName("G")]
    public required Matrix G { get; init; }

    [JsonPropertyName("L")]
    public required Matrix L { get; init; }

    [JsonPropertyName("K")]
    public required Matrix K { get; init; }

    [JsonPropertyName("M")]
    public required Matrix M { get; init; }

    public required double Cost { get; init; }

    public required double CostUncoupled { get; init; }

    public required double CostCentralized { get; init; }

    /// <summary>Whether the costs come from a quadrature over the spectrum and not from every eigenvalue.</summary>
    public bool CostIsEstimate { get; init; }

    /// <summary>The predicted size of the residuals, which the gate compares them with.</summary>
    public required ResidualStd ResidualStd { get; init; }
}

/// <summary>Standard deviations per output; each is at least that of any agent or edge in the fleet.</summary>
/// <param name="Own">Of eᵢ = yᵢ − C x̄ᵢ.</param>
/// <param name="Difference">Of eᵢ − eⱼ across an edge.</param>
/// <param name="Relative">Of zᵢⱼ − C x̄ᵢ + C x̄ⱼ; zero for an output without a relative sensor.</param>
internal sealed record ResidualStd(IReadOnlyList<double> Own, IReadOnlyList<double> Difference, IReadOnlyList<double> Relative);
