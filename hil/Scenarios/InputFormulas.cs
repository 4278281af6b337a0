using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>
/// What drives a model plant: a formula for each input, in the time t, the agent's number i, and its true states and parameters.
/// </summary>
internal sealed class InputFormulas
{
    private readonly FormulaEvaluator evaluator;

    public InputFormulas(Entry list, FleetSpec spec, IReadOnlyList<string> parameters)
    {
        if (list.AsList().Count != spec.Inputs.Count || spec.Inputs.Count == 0)
        {
            throw list.Error(spec.Inputs.Count == 0
                ? "has no effect, since the design has no inputs"
                : $"needs a formula for each of {string.Join(", ", spec.Inputs)}");
        }

        // The time and the number take the places of two inputs, since these formulas have no others.
        var (time, agent) = (Formula.Of(VariableKind.Input, 0), Formula.Of(VariableKind.Input, 1));
        Dictionary<string, Formula> names = new() { ["t"] = time, ["time"] = time, ["i"] = agent, ["agent"] = agent };
        foreach (var (index, name) in spec.States.Index())
        {
            names[name] = Formula.Of(VariableKind.State, index);
        }

        foreach (var (index, name) in parameters.Index())
        {
            names[name] = Formula.Of(VariableKind.Parameter, index);
        }

        var parser = new FormulaParser(names);
        evaluator = new FormulaEvaluator(list.AsList().Select(item => Parse(item, parser)));
    }

    public void Evaluate(
        double time, int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> parameters, Span<double> inputs) =>
        evaluator.Evaluate(new FormulaArguments { Input = [time, agent], State = state, Parameters = parameters }, inputs);

    private static Formula Parse(Entry entry, FormulaParser parser)
    {
        try
        {
            return entry.IsText ? parser.Parse(entry.AsText()) : entry.AsNumber();
        }
        catch (FormulaException mistake)
        {
            throw entry.Error($"has a mistake at column {mistake.Offset + 1} of {entry.Describe()}: {mistake.Message}");
        }
    }
}
