using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>How a sample sets the state: all outputs at once, x = C⁺y, or one output at a time.</summary>
internal sealed class StartRule
{
    private const double RoundingNoise = 1e-13;

    private readonly AgentModel agent;
    private readonly bool[][] statesSeenBy;

    public StartRule(AgentModel agent)
    {
        this.agent = agent;

        // Independent rows are scaled to unit length first, so that their units do not decide the rank.
        var scale = Matrix.Build.DenseOfDiagonalVector(agent.C.RowNorms(2).Map(length => length > 0 ? 1 / length : 1));
        var scaled = scale * agent.C;
        HasRedundantOutputs = scaled.Rank() < agent.C.RowCount;
        Inverse = HasRedundantOutputs ? Cleaned(agent.C.PseudoInverse()) : Cleaned(scaled.PseudoInverse()) * scale;
        statesSeenBy = [.. Enumerable.Range(0, agent.C.RowCount).Select(StatesSeenBy)];
    }

    /// <summary>C⁺.</summary>
    public Matrix Inverse { get; }

    /// <summary>Whether the rows of C are dependent, so that setting the outputs one at a time does not give C⁺y.</summary>
    public bool HasRedundantOutputs { get; }

    /// <summary>The change of state that raises one output by 1. It leaves independent outputs as they are.</summary>
    public double[] Direction(int output)
    {
        var column = Inverse.Column(output);
        var reach = HasRedundantOutputs ? agent.C.Row(output) * column : 1;
        return reach > RoundingNoise ? (column / reach).ToArray() : new double[column.Count];
    }

    /// <summary>
    /// Whether this output reads the state, and no other output depends on it: it is unknown until this one has come.
    /// </summary>
    public bool IsKnownOnlyFrom(int state, int output) =>
        agent.C[output, state] != 0 && statesSeenBy.Where((_, other) => other != output).All(seen => !seen[state]);

    private bool[] StatesSeenBy(int output)
    {
        var seen = agent.C.Row(output).Select(entry => entry != 0).ToArray();
        for (var pass = 1; pass < seen.Length; pass++)
        {
            foreach (var (driven, driver, entry) in agent.A.EnumerateIndexed())
            {
                seen[driver] |= seen[driven] && entry != 0;
            }
        }

        return seen;
    }

    private static Matrix Cleaned(Matrix inverse)
    {
        var noise = RoundingNoise * inverse.Enumerate().Max(Math.Abs);
        return inverse.Map(entry =>
            Math.Abs(entry) < noise ? 0 : Math.Abs(Math.Abs(entry) - 1) < RoundingNoise ? Math.Sign(entry) : entry);
    }
}
