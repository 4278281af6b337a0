namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>Everything that the step does with one output.</summary>
internal sealed record OutputModel
{
    public required Signal Signal { get; init; }

    public int Index => Signal.Index;

    public string Name => Signal.Name;

    /// <summary>The output's bit in a mask, as a literal.</summary>
    public string Bit => $"0x{1u << Index:X}u";

    /// <summary>Its row of C x̄ᵢ.</summary>
    public required Sum Predicted { get; init; }

    /// <summary>Its row of C x̄ⱼ.</summary>
    public required Sum NeighbourPredicted { get; init; }

    /// <summary>The states that its row of C reads.</summary>
    public required IReadOnlyList<Signal> Reads { get; init; }

    /// <summary>Whether its column of L is not zero.</summary>
    public required bool HasOwnTerm { get; init; }

    /// <summary>Whether its column of K is not zero.</summary>
    public required bool HasDifferenceTerm { get; init; }

    /// <summary>Its place among the outputs whose column of M is not zero; null for any other.</summary>
    public required int? RelativeIndex { get; init; }

    public bool HasRelativeTerm => RelativeIndex is not null;

    /// <summary>The changes of state that give this output a wanted value.</summary>
    public required IReadOnlyList<Equation> Setting { get; init; }

    /// <summary>Whether the output is one state as it stands, so that setting it is an assignment.</summary>
    public bool IsOneState => Reads.Count == 1 && Setting.Count == 1 && Predicted.ToString() == $"x_{Reads[0].Name}";

    /// <summary>The states of which nothing is known until this output has come.</summary>
    public required IReadOnlyList<Signal> Hidden { get; init; }

    public required ResidualWidths Widths { get; init; }

    /// <summary>Whether neighbours can show that its sensor is biased, and can then stand in for it.</summary>
    public required bool HasBiasTest { get; init; }

    /// <summary>The literal of <see cref="OutputLimits.GrowthPerStep"/>.</summary>
    public required string Growth { get; init; }

    public required OutputLimits Limits { get; init; }
}
