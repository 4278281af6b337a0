using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>The body of a generated function, and the words for what it costs.</summary>
internal sealed record FunctionBody(IReadOnlyList<string> Lines, int Operations)
{
    public string Cost => Operations == 1 ? "1 operation" : $"{Operations} operations";
}

/// <summary>Prints a set of formulas under the user's names, with each common subexpression named and computed once.</summary>
internal sealed class FormulaCode
{
    private const int LongestComment = 90;

    private readonly KalmanSpec spec;
    private readonly RealType real;
    private readonly Dictionary<Formula, string> names = [];
    private readonly List<string> declarations = [];

    /// <param name="spec">Gives the variables their names.</param>
    /// <param name="real">The type of the literals.</param>
    /// <param name="formulas">All that will be printed.</param>
    /// <param name="titles">What to call those of them that others contain.</param>
    public FormulaCode(
        KalmanSpec spec, RealType real, IReadOnlyList<Formula> formulas, IEnumerable<(Formula Formula, string Name)> titles)
    {
        this.spec = spec;
        this.real = real;
        Operations = Subexpressions.OperationCount(formulas);
        var variables = formulas.SelectMany(formula => formula.Variables()).Distinct();
        foreach (var variable in variables.OrderBy(variable => variable.Kind).ThenBy(variable => variable.Index))
        {
            var array = ArrayOf(variable.Kind);
            Declare(Formula.Of(variable), $"{array}_{IdentifierOf(variable)}", $"{array}[{variable.Index}]");
        }

        var titled = titles.DistinctBy(title => title.Formula).ToDictionary();
        foreach (var part in Subexpressions.Common(formulas))
        {
            Declare(part, titled.GetValueOrDefault(part) ?? NameFor(part), Print(part));
        }
    }

    private enum Binding
    {
        Sum,
        Product,
        Whole,
    }

    /// <summary>The variables and the common parts, each before its first use.</summary>
    public IReadOnlyList<string> Declarations => declarations;

    public int Operations { get; }

    /// <summary>A formula for a comment: nothing in it can end the comment, and a long one is cut short.</summary>
    public static string Describe(KalmanSpec spec, Formula formula)
    {
        var text = FormulaText.Of(formula, variable => Identifiers.Label(spec.NameOf(variable)));
        return text.Length <= LongestComment ? text : text[..text.LastIndexOf(' ', LongestComment)] + " ...";
    }

    public string Print(Formula formula)
    {
        if (names.TryGetValue(formula, out var name))
        {
            return name;
        }

        var operands = formula.Operands;
        return formula.Operation switch
        {
            Operation.Number => real.Literal(formula.Value),
            Operation.Negate => $"-{Print(operands[0], Binding.Whole)}",
            Operation.Add => $"{Print(operands[0], Binding.Sum)} + {Print(operands[1], Binding.Product)}",
            Operation.Subtract => $"{Print(operands[0], Binding.Sum)} - {Print(operands[1], Binding.Product)}",
            Operation.Multiply => $"{Print(operands[0], Binding.Product)} * {Print(operands[1], Binding.Whole)}",
            Operation.Divide => $"{Print(operands[0], Binding.Product)} / {Print(operands[1], Binding.Whole)}",
            Operation.IfNegative => $"({Print(operands[0])} < 0 ? {Print(operands[1])} : {Print(operands[2])})",
            _ => $"{FunctionOf(formula.Operation)}({string.Join(", ", operands.Select(Print))})",
        };
    }

    /// <summary>The formula as it may stand after a minus sign.</summary>
    public string PrintAsTerm(Formula formula) => Print(formula, Binding.Product);

    private static string FunctionOf(Operation operation) => operation switch
    {
        Operation.Sqrt => "square_root",
        Operation.Hypot => "hypotenuse",
        Operation.Sin => "sine",
        Operation.Cos => "cosine",
        Operation.Tan => "tangent",
        Operation.Atan => "arctangent",
        Operation.Atan2 => "arctangent2",
        Operation.Exp => "exponential",
        Operation.Log => "logarithm",
        Operation.Abs => "absolute",
        Operation.Min => "smaller",
        Operation.Max => "larger",
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    private static string ArrayOf(VariableKind kind) => kind switch
    {
        VariableKind.State => "x",
        VariableKind.Input => "u",
        VariableKind.Parameter => "p",
        VariableKind.OtherState => "other_x",
        _ => "other_p",
    };

    private string Print(Formula formula, Binding needed) => BindingOf(formula) < needed ? $"({Print(formula)})" : Print(formula);

    private Binding BindingOf(Formula formula) => names.ContainsKey(formula) ? Binding.Whole : formula.Operation switch
    {
        Operation.Add or Operation.Subtract or Operation.Negate => Binding.Sum,
        Operation.Number when formula.Value < 0 => Binding.Sum,
        Operation.Multiply or Operation.Divide => Binding.Product,
        _ => Binding.Whole,
    };

    private string IdentifierOf(Variable variable)
    {
        var all = variable.IsParameter ? spec.ParameterNames : variable.Kind == VariableKind.Input ? spec.Inputs : spec.States;
        return Identifiers.Distinct(all)[variable.Index];
    }

    /// <summary>Such as <c>cos_heading</c> or <c>delta_x</c>, where the part is that simple.</summary>
    private string NameFor(Formula part)
    {
        var simple = part.Operands.All(operand => operand.Operation == Operation.Variable)
            ? part.Operands.Select(operand => IdentifierOf(operand.Variable)).Distinct().ToList()
            : [];
        return (part.Operation, simple.Count) switch
        {
            (Operation.Subtract, 1) => $"delta_{simple[0]}",
            (Operation.Multiply, 1) => $"square_of_{simple[0]}",
            (Operation.Sin or Operation.Cos or Operation.Tan or Operation.Exp or Operation.Log or Operation.Sqrt, 1) =>
                $"{part.Operation.ToString().ToLowerInvariant()}_of_{simple[0]}",
            _ => $"term{names.Values.Count(name => name.StartsWith("term", StringComparison.Ordinal)) + 1}",
        };
    }

    private void Declare(Formula formula, string wanted, string value)
    {
        // A name that ends in _t would read as a type.
        var name = wanted.EndsWith("_t", StringComparison.Ordinal) ? wanted + "_" : wanted;
        while (names.ContainsValue(name))
        {
            name += "2";
        }

        names[formula] = name;
        declarations.Add($"const real {name} = {value};");
    }
}
