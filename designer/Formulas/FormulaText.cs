using System.Globalization;

namespace EmbeddedObserver.Designer.Formulas;

/// <summary>Writes a formula for people to read, with the brackets that its order of evaluation needs.</summary>
internal static class FormulaText
{
    private enum Binding
    {
        Sum,
        Product,
        Whole,
    }

    public static string Of(Formula formula, Func<Variable, string> nameOf)
    {
        string Operand(int index, Binding needed)
        {
            var operand = formula.Operands[index];
            return BindingOf(operand) < needed ? $"({Of(operand, nameOf)})" : Of(operand, nameOf);
        }

        return formula.Operation switch
        {
            Operation.Number => formula.Value.ToString(CultureInfo.InvariantCulture),
            Operation.Variable => nameOf(formula.Variable),
            Operation.Negate => $"-{Operand(0, Binding.Product)}",
            Operation.Add => $"{Operand(0, Binding.Sum)} + {Operand(1, Binding.Product)}",
            Operation.Subtract => $"{Operand(0, Binding.Sum)} - {Operand(1, Binding.Product)}",
            Operation.Multiply => $"{Operand(0, Binding.Product)} * {Operand(1, Binding.Whole)}",
            Operation.Divide => $"{Operand(0, Binding.Product)} / {Operand(1, Binding.Whole)}",
            _ => $"{NameOf(formula.Operation)}({string.Join(", ", formula.Operands.Select(operand => Of(operand, nameOf)))})",
        };
    }

    private static string NameOf(Operation function) =>
        function == Operation.IfNegative ? "if_negative" : function.ToString().ToLowerInvariant();

    private static Binding BindingOf(Formula formula) => formula.Operation switch
    {
        Operation.Add or Operation.Subtract or Operation.Negate => Binding.Sum,
        Operation.Multiply or Operation.Divide => Binding.Product,
        _ => Binding.Whole,
    };
}
