using EmbeddedObserver.Designer.Formulas;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>One kind of sensor. A sample has a value for each output, with independent noise.</summary>
internal sealed record SensorSpec
{
    /// <summary>The name under which samples carry the inputs; no sensor may have it.</summary>
    public const string InputName = "input";

    /// <summary>The sensor y = Cx + Du of a spec that has C.</summary>
    public const string OwnOutputName = "y";

    /// <summary>The sensor z = C(x − other.x) of a spec that has C and the noise of relative sensors.</summary>
    public const string RelativeOutputName = "z";

    public required string Name { get; init; }

    public required IReadOnlyList<SensorOutput> Outputs { get; init; }

    /// <summary>Samples per second of each thing that it sees; 1/h where the spec gives none.</summary>
    public required double Rate { get; init; }

    /// <summary>Seconds from the time of a sample until its own node has it.</summary>
    public double Latency { get; init; }

    /// <summary>The agents that carry it; null for all.</summary>
    public IReadOnlySet<int>? Agents { get; init; }

    /// <summary>
    /// Which agents it is taken to see, in predictions, buffers and the rig. A node accepts any that it tracks.
    /// </summary>
    public Sight Sees { get; init; }

    /// <summary>For <see cref="Sight.Pairs"/>: the agents that each agent sees.</summary>
    public ILookup<int, int>? Pairs { get; init; }

    /// <summary>The numbers of the landmarks that it can see, ascending: those that give all that its formulas need.</summary>
    public IReadOnlyList<int> Landmarks { get; init; } = [];

    /// <summary>Whether a sample is of another agent or a landmark.</summary>
    public bool IsRelative => VariablesOfOther.Count > 0;

    /// <summary>What its formulas ask of that agent or landmark.</summary>
    public IReadOnlyList<Variable> VariablesOfOther =>
        [.. Formulas.SelectMany(formula => formula.Variables()).Where(variable => variable.IsOfOther).Distinct()];

    /// <summary>Whether it came from C and [weights], and not from a table of its own.</summary>
    public bool IsFromMatrices => Outputs[0].RowOfC is not null;

    public bool IsLinear => Outputs.All(output => output.Formula.IsAffine());

    public IEnumerable<Formula> Formulas => Outputs.Select(output => output.Formula);

    public bool IsOn(int agent) => Agents is null || Agents.Contains(agent);

    /// <summary>An output that is a wrapping state, or a difference of such, wraps too without being listed.</summary>
    public SensorSpec WithAnglesOf(Dynamics dynamics)
    {
        bool Wraps(Formula formula)
        {
            Variable[] states = [.. formula.Variables().Where(variable => variable.IsState)];
            return states.Length > 0 && states.All(state => dynamics.IsAngle[state.Index]
                && formula.Derivative(state) is { IsNumber: true, Value: 1 or -1 });
        }

        return this with
        {
            Outputs = [.. Outputs.Select(output => output with { IsAngle = output.IsAngle || Wraps(output.Formula) })],
        };
    }
}

/// <summary>One value of a sample.</summary>
/// <param name="Name">The user's text.</param>
/// <param name="Formula">What it measures.</param>
/// <param name="Text">The formula as the user wrote it, for comments and reports.</param>
/// <param name="Std">The noise of one sample, unless the sample brings its own; finite and positive.</param>
/// <param name="IsAngle">Whether its residual wraps at ±π.</param>
internal sealed record SensorOutput(string Name, Formula Formula, string Text, double Std, bool IsAngle = false)
{
    /// <summary>The row of C that it came from, if it did.</summary>
    public int? RowOfC { get; init; }

    /// <summary>Text for reports; empty where the spec gives none.</summary>
    public string Unit { get; init; } = "";
}

/// <summary>Which other agents a relative sensor sees.</summary>
internal enum Sight
{
    None,

    /// <summary>Each link once: from its higher-numbered end, or else from an end that has nothing ahead to see.</summary>
    Links,

    /// <summary>The neighbours with a lower number; in an open fleet, the one agent before it.</summary>
    Ahead,

    /// <summary>The neighbours with a higher number; in an open fleet, the one agent after it.</summary>
    Behind,

    /// <summary>Every neighbour, so that a link is measured from both ends.</summary>
    Neighbours,

    /// <summary>As listed.</summary>
    Pairs,
}

/// <summary>A surveyed thing that sensors see, as the `other` of their formulas.</summary>
/// <param name="Number">Above the agents' numbers.</param>
/// <param name="State">A value for each state; 0 where the spec gives none.</param>
/// <param name="Parameters">A value for each parameter; 0 where the spec gives none.</param>
internal sealed record Landmark(int Number, double[] State, double[] Parameters);
