using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>x ← F x + G u, on variables with the given prefixes.</summary>
internal sealed class MotionModel
{
    public MotionModel(StepModel step, SampledDesign gains, string state, string input)
    {
        Equations = [.. step.States.Select(RowOf).Where(equation => !(equation.IsIncrement && equation.Sum.IsZero))];
        States = step.States.ReadBy(state, Equations.Select(equation => equation.Sum));
        Inputs = step.Inputs.ReadBy(input, Equations.Select(equation => equation.Sum));

        Equation RowOf(Signal signal)
        {
            var row = signal.Index;
            var keeps = step.Real.Round(gains.F[row, row]) == 1;
            var free = Sum.Row(gains.F, row, step.States.Named(state)).Where((_, column) => !keeps || column != row);
            return new Equation(signal, new Sum(step.Real, [.. free, .. Sum.Row(gains.G, row, step.Inputs.Named(input))]), keeps);
        }
    }

    /// <summary>The rows that change anything.</summary>
    public IReadOnlyList<Equation> Equations { get; }

    public IReadOnlyList<RowBlock> Blocks => RowBlock.Of(Equations);

    /// <summary>The states that the equations read.</summary>
    public IReadOnlyList<Signal> States { get; }

    /// <summary>The inputs that the equations read.</summary>
    public IReadOnlyList<Signal> Inputs { get; }
}
