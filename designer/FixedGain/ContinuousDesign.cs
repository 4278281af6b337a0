using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>The paper's continuous observer, whose mode λ has the gain L + λK.</summary>
internal sealed record ContinuousDesign
{
    [JsonPropertyName("L")]
    public required Matrix L { get; init; }

    /// <summary>Null for the top-down method, whose K is not of the form LΦ.</summary>
    [JsonPropertyName("Phi")]
    public Matrix? Phi { get; init; }

    /// <summary>The coupling gain, which is LΦ where there is a Φ.</summary>
    [JsonPropertyName("K")]
    public required Matrix K { get; init; }

    /// <summary>The exact cost J, in the user's coordinates.</summary>
    public required double Cost { get; init; }

    /// <summary>J with Φ = 0.</summary>
    public required double CostUncoupled { get; init; }

    public required double CostCentralized { get; init; }

    /// <summary>Γ, where the LMI was solved.</summary>
    public double? Bound { get; init; }
}
