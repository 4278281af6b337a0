using EmbeddedObserver.Codegen.FixedGain.Equations;

namespace EmbeddedObserver.Codegen.FixedGain;

/// <summary>What one step takes when every value is present, with the checks for missing values included.</summary>
/// <param name="Neighbours">Of the agent that the figures are for.</param>
/// <param name="Multiplications">In floating point.</param>
/// <param name="Additions">In floating point, subtractions included.</param>
/// <param name="StateBytes">The size of the observer's struct in C.</param>
internal sealed record StepCost(int Neighbours, long Multiplications, long Additions, long StateBytes)
{
    public static StepCost Of(StepModel step, int neighbours)
    {
        var (n, m, p) = (step.States.Count, step.Outputs.Count, step.Inputs.Count);
        var differences = step.Outputs.Count(output => output.HasDifferenceTerm);
        var relatives = step.RelativeOutputs.Count;

        // Each check squares a value. The check on the state sums n squares.
        var once = Count(step.Outputs.Select(output => output.Predicted)) + new Operations(m, m)
            + Count(step.Correction) + Count(step.Motion.Equations) + new Operations(n + step.Motion.Inputs.Count, n - 1);
        var perNeighbour = Count(step.RelativeOutputs.Select(output => output.NeighbourPredicted))
            + new Operations(differences + (2 * relatives), (2 * differences) + (3 * relatives));
        var tested = step.Outputs.Count(output => output.HasBiasTest);
        once += new Operations(2 * tested, 2 * tested);
        if (step.Control is { } control)
        {
            var coupled = control.RelativeStates.Count;
            once += Count(control.Commands.Select(command => command.Sum)) + Count(control.Carry.Equations)
                + new Operations(2 * (n + p), (2 * control.AbsoluteStates.Count) + n + p - 1);
            perNeighbour += new Operations(coupled, Math.Max((4 * coupled) - 1, 0));
        }

        return new StepCost(
            neighbours,
            once.Multiplications + (neighbours * perNeighbour.Multiplications),
            once.Additions + (neighbours * perNeighbour.Additions),
            SizeOf(step, Math.Max(neighbours, 1)));
    }

    /// <summary>Follows Templates/step/fields.scriban, with each struct padded to the size of a real.</summary>
    private static long SizeOf(StepModel step, long slots)
    {
        var (n, m, p, relatives) = (step.States.Count, step.Outputs.Count, step.Inputs.Count, step.RelativeOutputs.Count);
        var gated = step.Gate is null ? 0 : 1;
        var controlled = step.Control is null ? 0 : 1;
        var spacing = step.Control is { IsCoupled: true } ? n : 0;
        var gate = gated * Struct(reals: 1, integers: 1);
        var past = Struct((step.HasDifferences ? m : 0) + relatives + spacing, 0);
        var hasRelatives = step.HasRelatives ? 1 : 0;
        var tested = step.HasBiasTests ? 1 : 0;
        var relativeIntegers = 4 + (step.HasRelativeLimits ? 1 : 0);
        var linkIntegers = (relatives * relativeIntegers) + hasRelatives + (step.HasLinkGates ? 1 : 0);
        var link = Struct(((step.Delay + 1) * relatives) + spacing, linkIntegers) + (relatives * gate);
        var sensorIntegers = 4 + (step.CanLoseOutputs ? 1 : 0) + (gated * hasRelatives);
        var integers = 8 + (m * sensorIntegers) + hasRelatives + tested + (gated * (3 + hasRelatives))
            + (step.HasHistory && step.Delay > 0 ? 1 : 0);
        return Struct(n + (2 * m) + ((gated + (2 * tested)) * relatives) + (controlled * ((2 * n) + p)), integers)
            + ((step.Delay + 1) * past) + (m * gate) + (slots * link);

        long Struct(int reals, int integers) =>
            (reals + (((4 * integers) + step.Real.Bytes - 1) / step.Real.Bytes)) * step.Real.Bytes;
    }

    private static Operations Count(IEnumerable<Sum> sums) =>
        sums.Aggregate(default(Operations), (total, sum) => total + new Operations(sum.Multiplications, sum.Additions));

    private static Operations Count(IReadOnlyList<Equation> equations) =>
        Count(equations.Select(equation => equation.Sum)) + new Operations(0, equations.Count(equation => equation.IsIncrement));

    private readonly record struct Operations(long Multiplications, long Additions)
    {
        public static Operations operator +(Operations left, Operations right) =>
            new(left.Multiplications + right.Multiplications, left.Additions + right.Additions);
    }
}
