namespace EmbeddedObserver.Designer.Specs;

/// <summary>One agent: ẋ = A x + B u + B̄ d, y = C x + n.</summary>
internal sealed record AgentModel
{
    public required Matrix A { get; init; }

    /// <summary>Null for an agent without known inputs.</summary>
    public Matrix? B { get; init; }

    /// <summary>The disturbance input B̄.</summary>
    public required Matrix Bd { get; init; }

    public required Matrix C { get; init; }

    /// <summary>A name for each state: the user's text, which may hold any printable character.</summary>
    public required IReadOnlyList<string> States { get; init; }

    public required IReadOnlyList<string> Outputs { get; init; }

    public required IReadOnlyList<string> Inputs { get; init; }

    /// <summary>The first prediction; null to start at C⁺y of the first valid sample.</summary>
    public IReadOnlyList<double>? X0 { get; init; }
}
