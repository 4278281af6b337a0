namespace EmbeddedObserver.Designer.Specs;

/// <summary>A checked description of a fleet and of the fixed-gain observer wanted for it.</summary>
internal sealed record Spec : FleetSpec
{
    public required AgentModel Agent { get; init; }

    public required Weights Weights { get; init; }

    /// <summary>Whether each edge has a sensor of C(xᵢ − xⱼ).</summary>
    public bool RelativeSensing { get; init; }

    public ObserverMethod Method { get; init; }

    /// <summary>Whether the gains must be proven stable under arbitrary two-way link switching.</summary>
    public bool RequireSwitching { get; init; }

    /// <summary>Present exactly when the method is <see cref="ObserverMethod.Given"/>.</summary>
    public GivenGains? Gains { get; init; }

    /// <summary>Residuals beyond this many predicted standard deviations are left out; null for no gate.</summary>
    public double? GateSigma { get; init; }

    public ControllerSpec? Controller { get; init; }

    public override IReadOnlyList<string> States => Agent.States;

    public override IReadOnlyList<string> Inputs => Agent.Inputs;

    /// <summary>An output that adds or subtracts states of one unit has that unit. Empty for any other.</summary>
    public string UnitOfOutput(int output)
    {
        var units = Agent.C.Row(output).Index().Where(term => term.Item != 0)
            .Select(term => Math.Abs(term.Item) == 1 ? UnitOfState(term.Index) : "").Distinct().ToList();
        return units.Count == 1 ? units[0] : "";
    }
}

internal enum ObserverMethod
{
    Tuned,
    Lmi,
    Given,
    TopDown,
}

/// <summary>Continuous gains chosen by the user: L is n × m and Φ is m × m.</summary>
internal sealed record GivenGains(Matrix L, Matrix? Phi);
