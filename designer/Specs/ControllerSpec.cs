namespace EmbeddedObserver.Designer.Specs;

/// <summary>The regulator wanted: weights I⊗Q₁ + 𝓛⊗Q₂ on states and I⊗R on inputs, and the formation to hold.</summary>
internal sealed record ControllerSpec
{
    public const double DefaultMaxBlindTime = 2;

    public ControllerMethod Method { get; init; }

    /// <summary>n × n, positive semidefinite.</summary>
    public required Matrix Q1 { get; init; }

    /// <summary>n × n, positive semidefinite.</summary>
    public required Matrix Q2 { get; init; }

    /// <summary>p × p, positive definite.</summary>
    public required Matrix R { get; init; }

    /// <summary>The lowest command of each input; null for no limit.</summary>
    public IReadOnlyList<double>? InputMin { get; init; }

    /// <summary>The highest command of each input; null for no limit.</summary>
    public IReadOnlyList<double>? InputMax { get; init; }

    /// <summary>What is commanded while the estimate or the reference is not valid; within the limits.</summary>
    public required IReadOnlyList<double> Fallback { get; init; }

    /// <summary>Seconds without any correction, own or from a neighbour, after which the estimate is not valid.</summary>
    public double MaxBlindTime { get; init; } = DefaultMaxBlindTime;

    /// <summary>Agent i keeps the offset (i − 1) × this from the reference, unless <see cref="Offsets"/> is given.</summary>
    public IReadOnlyList<double>? Spacing { get; init; }

    /// <summary>Each agent's offset from the reference, a row per agent.</summary>
    public Matrix? Offsets { get; init; }

    /// <summary>The offset oᵢ of an agent, numbered from 1.</summary>
    public double[] OffsetOf(int agent) =>
        Offsets?.Row(agent - 1).ToArray() ?? Spacing?.Select(step => (agent - 1) * step + 0.0).ToArray()
            ?? new double[Q1.RowCount];
}

internal enum ControllerMethod
{
    Tuned,
    TopDown,
    BottomUp,
}
