namespace EmbeddedObserver.Designer.Formulas;

/// <summary>The values of the variables. Those that the formulas do not use may be left empty.</summary>
internal readonly ref struct FormulaArguments
{
    public ReadOnlySpan<double> State { get; init; }

    public ReadOnlySpan<double> Input { get; init; }

    public ReadOnlySpan<double> Parameters { get; init; }

    public ReadOnlySpan<double> OtherState { get; init; }

    public ReadOnlySpan<double> OtherParameters { get; init; }

    public double this[Variable variable] => variable.Kind switch
    {
        VariableKind.State => State[variable.Index],
        VariableKind.Input => Input[variable.Index],
        VariableKind.Parameter => Parameters[variable.Index],
        VariableKind.OtherState => OtherState[variable.Index],
        _ => OtherParameters[variable.Index],
    };
}

/// <summary>Evaluates a set of formulas, each common part once. It may be shared between threads.</summary>
internal sealed class FormulaEvaluator
{
    private const int MostStepsOnStack = 4096;

    private readonly Step[] steps;
    private readonly int[] resultSteps;

    public FormulaEvaluator(IEnumerable<Formula> formulas)
    {
        Formula[] results = [.. formulas];
        var parts = Subexpressions.InOrder(results);
        var places = parts.Index().ToDictionary(part => part.Item, part => part.Index);
        int PlaceOf(Formula part, int operand) => operand < part.Operands.Length ? places[part.Operands[operand]] : 0;
        steps = [.. parts.Select(part =>
            new Step(part.Operation, PlaceOf(part, 0), PlaceOf(part, 1), PlaceOf(part, 2), part.Value, part.Variable))];
        resultSteps = Array.ConvertAll(results, result => places[result]);
    }

    /// <summary>The number of formulas.</summary>
    public int Count => resultSteps.Length;

    /// <summary>Allocates nothing, unless the formulas have thousands of operations.</summary>
    public void Evaluate(scoped in FormulaArguments arguments, Span<double> results)
    {
        var values = steps.Length <= MostStepsOnStack ? stackalloc double[steps.Length] : new double[steps.Length];
        for (var i = 0; i < steps.Length; i++)
        {
            ref readonly var step = ref steps[i];
            values[i] = step.Operation switch
            {
                Operation.Number => step.Value,
                Operation.Variable => arguments[step.Variable],
                _ => Arithmetic.Apply(step.Operation, values[step.A], values[step.B], values[step.C]),
            };
        }

        for (var i = 0; i < resultSteps.Length; i++)
        {
            results[i] = values[resultSteps[i]];
        }
    }

    public double[] Evaluate(scoped in FormulaArguments arguments)
    {
        var results = new double[Count];
        Evaluate(arguments, results);
        return results;
    }

    /// <summary>One operation, with the places of the earlier steps that are its operands.</summary>
    private readonly record struct Step(Operation Operation, int A, int B, int C, double Value, Variable Variable);
}
