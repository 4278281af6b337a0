using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>A linear function of the states of one or two members of a window, which are given by their places in it.</summary>
internal sealed record Combination(int Member, double[] OfMember, int? Other = null, double[]? OfOther = null)
{
    /// <summary>The places in the window's state that it uses, with their coefficients.</summary>
    public (int State, double Factor)[] Terms { get; } =
        [.. TermsOf(Member, OfMember), .. Other is { } other ? TermsOf(other, OfOther!) : []];

    /// <summary>Σ factor × column, of a square column-major matrix: Mh.</summary>
    public void Apply(ReadOnlySpan<double> matrix, Span<double> result)
    {
        result.Clear();
        foreach (var (state, factor) in Terms)
        {
            Flat.AddScaled(result, factor, matrix.Slice(state * result.Length, result.Length));
        }
    }

    public double Dot(ReadOnlySpan<double> vector)
    {
        var sum = 0.0;
        foreach (var (state, factor) in Terms)
        {
            sum += factor * vector[state];
        }

        return sum;
    }

    private static IEnumerable<(int, double)> TermsOf(int member, double[] factors) =>
        factors.Select((factor, state) => (member * factors.Length + state, factor)).Where(term => term.factor != 0);
}

/// <summary>One output of one member's sensor.</summary>
internal sealed record Measurement(Combination Of, double Variance);

/// <summary>The linear model of the agents in a window, and of the sensors among them.</summary>
/// <param name="members">How each moves.</param>
/// <param name="bySensor">For each sensor of the spec, what one round of its samples measures.</param>
internal sealed class WindowModel(IReadOnlyList<AgentMotion> members, IReadOnlyList<Measurement[]> bySensor)
{
    private readonly Dictionary<(int Sensor, double Fraction), Measurement[]> moved = [];

    public IReadOnlyList<AgentMotion> Members => members;

    public IReadOnlyList<Measurement[]> BySensor => bySensor;

    public int AgentStates { get; } = members[0].F.RowCount;

    public int Size => members.Count * AgentStates;

    /// <summary>What a sample measures of the state at the start of its step.</summary>
    public Measurement[] MeasurementsOf(TimedSample sample)
    {
        if (sample.Fraction == 0)
        {
            return bySensor[sample.Sensor];
        }

        if (!moved.TryGetValue((sample.Sensor, sample.Fraction), out var measurements))
        {
            double[] Moved(int member, double[] row) =>
                (Matrix.Build.DenseOfRowArrays(row) * members[member].Within(sample.Fraction)).ToRowMajorArray();
            Combination Of(Combination at) => new(
                at.Member, Moved(at.Member, at.OfMember), at.Other, at.Other is { } other ? Moved(other, at.OfOther!) : null);
            measurements = [.. bySensor[sample.Sensor].Select(measurement => measurement with { Of = Of(measurement.Of) })];
            moved[(sample.Sensor, sample.Fraction)] = measurements;
        }

        return measurements;
    }

    /// <summary>result = M Fᵀ, for the block-diagonal F of the window and a column-major M.</summary>
    public void MultiplyByTransposedF(ReadOnlySpan<double> matrix, Span<double> result)
    {
        var (n, block) = (AgentStates, AgentStates * Size);
        for (var member = 0; member < members.Count; member++)
        {
            var f = Flat.Of(members[member].F);
            Flat.MultiplyByTranspose(matrix.Slice(member * block, block), f, result.Slice(member * block, block), Size, n, n);
        }
    }
}
