namespace EmbeddedObserver.Runtime.Observers;

/// <summary>What a node must know of its design, beside the generated observer itself.</summary>
public sealed record AgentDefinition
{
    /// <summary>The design's name, as in the topics <c>eobs/NAME/AGENT/…</c>.</summary>
    public required string DesignName { get; init; }

    /// <summary>Tells this design's messages from those of any other.</summary>
    public required uint Fingerprint { get; init; }

    /// <summary>This agent's number, from 1.</summary>
    public required int Agent { get; init; }

    /// <summary>The neighbours' numbers in ascending order, which is the order of the slots.</summary>
    public required IReadOnlyList<int> Neighbours { get; init; }

    /// <summary>The sample time h, in seconds.</summary>
    public required double SampleTime { get; init; }

    /// <summary>The steps in which the slowest error mode decays to 2%.</summary>
    public required int SettlingSteps { get; init; }

    /// <summary>The names of the states.</summary>
    public required IReadOnlyList<string> States { get; init; }

    /// <summary>The names of the outputs.</summary>
    public required IReadOnlyList<string> Outputs { get; init; }

    /// <summary>The names of the inputs.</summary>
    public required IReadOnlyList<string> Inputs { get; init; }

    /// <summary>The predicted standard deviation of each output's innovation.</summary>
    public required IReadOnlyList<double> InnovationStd { get; init; }

    /// <summary>The gate in standard deviations; null for none.</summary>
    public double? GateSigma { get; init; }

    /// <summary>Whether the design has no relative sensors, so that a node can say that such samples are not used.</summary>
    public bool IgnoresRelativeSamples { get; init; }
}
