using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>Reads the formulas of a spec, in the names of its states, inputs, parameters and outputs.</summary>
internal sealed class FormulaReader
{
    private const string Other = "other.";

    private readonly Dictionary<string, Formula> own = [];
    private readonly Dictionary<string, Formula> ownAndOther = [];
    private readonly Dictionary<string, string> needsOthersInput = [];
    private readonly PerAgent parameters;

    public FormulaReader(AgentNames names, PerAgent parameters, OutputEquation? outputs)
    {
        this.parameters = parameters;
        Add(names.States, VariableKind.State, VariableKind.OtherState);
        Add(names.Inputs, VariableKind.Input, null);
        Add(names.Parameters, VariableKind.Parameter, VariableKind.OtherParameter);
        foreach (var input in names.Inputs)
        {
            needsOthersInput[Other + input] = $"where both have the same input, write {input}";
        }

        foreach (var (row, name) in (outputs?.Names ?? []).Index())
        {
            if (own.TryAdd(name, outputs!.Output(row)))
            {
                ownAndOther[name] = own[name];
                if (outputs.D is null || outputs.D.Row(row).All(entry => entry == 0))
                {
                    ownAndOther[Other + name] = Formula.Combination(outputs.C.Row(row), VariableKind.OtherState);
                }
                else
                {
                    var difference = FormulaText.Of(outputs.Difference(row), names.Of);
                    needsOthersInput[Other + name] = $"where both have the same input, {name} - {Other}{name} is {difference}";
                }
            }
        }

        void Add(IReadOnlyList<string> list, VariableKind kind, VariableKind? ofOther)
        {
            foreach (var (index, name) in list.Index())
            {
                own[name] = ownAndOther[name] = Formula.Of(kind, index);
                if (ofOther is { } otherKind)
                {
                    ownAndOther[Other + name] = Formula.Of(otherKind, index);
                }
            }
        }
    }

    /// <summary>A formula's text. A plain number is a formula too.</summary>
    public static string TextOf(Entry entry) => entry.Node.Value is double ? entry.Describe() : entry.AsText();

    public Formula OfDynamics(Entry entry) => Read(entry, new FormulaParser(own, name => ownAndOther.ContainsKey(name)
        ? $"{name} can stand only in a sensor: an agent's dynamics depend on itself alone"
        : WhyNoName(name)));

    public Formula OfSensor(Entry entry) => Read(entry, new FormulaParser(ownAndOther, name =>
        needsOthersInput.TryGetValue(name, out var advice)
            ? $"{name} needs the other agent's input, which a sensor cannot use; {advice}"
            : WhyNoName(name)));

    /// <summary>Explains the first word of a name such as "wheel speed".</summary>
    private string? WhyNoName(string start) =>
        own.Keys.FirstOrDefault(key => !FormulaParser.IsName(key) && key.StartsWith(start, StringComparison.Ordinal)) is { } name
            ? $"a formula cannot use the name \"{name}\"; rename it with letters, digits and _ alone"
            : null;

    private Formula Read(Entry entry, FormulaParser parser)
    {
        var text = TextOf(entry);
        try
        {
            var formula = parser.Parse(text);
            CheckParameters(entry, formula);
            return formula;
        }
        catch (FormulaException mistake)
        {
            var place = entry.Node.TextColumn > 0
                ? $"column {entry.Node.TextColumn + mistake.Offset}"
                : $"column {mistake.Offset + 1} of the formula";
            throw InputException.At(
                entry.File, entry.Line, $"{entry.Key}, {place}: {mistake.Message} (in \"{Entry.Shorten(text)}\")");
        }
    }

    /// <summary>Refuses parameters for which the formula has no value in any state, such as a time constant of 0.</summary>
    private void CheckParameters(Entry entry, Formula formula)
    {
        var parts = Subexpressions.InOrder([formula]);
        var reciprocals = parts.Where(part => part.Operation == Operation.Divide).Select(part => 1 / part.Operands[1]);
        var constants = parts.Concat(reciprocals).Where(part => !part.IsNumber && IsOfOneAgentsParameters(part));
        var evaluator = new FormulaEvaluator(constants);
        var values = new double[evaluator.Count];
        foreach (var (index, row) in parameters.Rows.Index())
        {
            evaluator.Evaluate(new FormulaArguments { Parameters = row, OtherParameters = row }, values);
            if (!values.All(double.IsFinite))
            {
                var whose = parameters.IsShared ? "these parameters" : $"the parameters of agent {index + 1}";
                throw entry.Error($"\"{Entry.Shorten(TextOf(entry))}\" divides by zero or has no finite value with {whose}");
            }
        }

        static bool IsOfOneAgentsParameters(Formula part) =>
            part.Variables().Select(variable => variable.Kind).Distinct().ToArray()
                is [VariableKind.Parameter or VariableKind.OtherParameter];
    }
}
