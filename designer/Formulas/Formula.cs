using System.Collections.Immutable;

namespace EmbeddedObserver.Designer.Formulas;

/// <summary>
/// An immutable expression, simplified as it is built. Formulas are equal when they have the same structure, whichever way round
/// the operands of a sum or product stand.
/// </summary>
internal sealed class Formula : IEquatable<Formula>
{
    private readonly int hash;

    private Formula(Operation operation, ImmutableArray<Formula> operands, double value = 0, Variable variable = default)
    {
        Operation = operation;
        Operands = operands;
        Value = value;
        Variable = variable;
        Size = operands.IsEmpty ? 0 : (int)Math.Min(1 + operands.Sum(operand => (long)operand.Size), int.MaxValue);
        hash = HashCode.Combine(operation, value, variable, HashOfOperands());
    }

    public static Formula Zero { get; } = Number(0);

    public static Formula One { get; } = Number(1);

    public Operation Operation { get; }

    /// <summary>Empty for a number or a variable.</summary>
    public ImmutableArray<Formula> Operands { get; }

    /// <summary>Of a number.</summary>
    public double Value { get; }

    /// <summary>Of a variable.</summary>
    public Variable Variable { get; }

    /// <summary>The number of operations when written out in full, with nothing shared.</summary>
    public int Size { get; }

    public bool IsNumber => Operation == Operation.Number;

    public bool IsZero => Is(0);

    private bool IsCommutative => Operation is Operation.Add or Operation.Multiply;

    public static implicit operator Formula(double value) => Number(value);

    public static Formula operator -(Formula a) => Apply(Operation.Negate, a);

    public static Formula operator +(Formula a, Formula b) => Apply(Operation.Add, a, b);

    public static Formula operator -(Formula a, Formula b) => Apply(Operation.Subtract, a, b);

    public static Formula operator *(Formula a, Formula b) => Apply(Operation.Multiply, a, b);

    public static Formula operator /(Formula a, Formula b) => Apply(Operation.Divide, a, b);

    /// <summary>Adding zero turns −0 into 0.</summary>
    public static Formula Number(double value) => new(Operation.Number, [], value + 0.0);

    public static Formula Of(Variable variable) => new(Operation.Variable, [], variable: variable);

    public static Formula Of(VariableKind kind, int index) => Of(new Variable(kind, index));

    public static Formula Apply(Operation operation, params ImmutableArray<Formula> operands) =>
        Simplification.Of(operation, operands) ?? new Formula(operation, operands);

    /// <summary>Σ coefficients[i] × variable i of that kind.</summary>
    public static Formula Combination(IEnumerable<double> coefficients, VariableKind kind) =>
        coefficients.Select((coefficient, index) => coefficient * Of(kind, index)).Aggregate(Zero, (sum, term) => sum + term);

    public bool Is(double value) => IsNumber && Value == value;

    /// <summary>Each variable once, in the order of first use.</summary>
    public IEnumerable<Variable> Variables() =>
        Subexpressions.InOrder([this]).Where(part => part.Operation == Operation.Variable).Select(part => part.Variable);

    /// <summary>Puts a formula in the place of each variable for which one is given, and simplifies the result.</summary>
    public Formula Substitute(Func<Variable, Formula?> replacement)
    {
        var replaced = new Dictionary<Formula, Formula>();
        foreach (var part in Subexpressions.InOrder([this]))
        {
            replaced[part] = part.Operation switch
            {
                Operation.Number => part,
                Operation.Variable => replacement(part.Variable) ?? part,
                _ => Apply(part.Operation, [.. part.Operands.Select(operand => replaced[operand])]),
            };
        }

        return replaced[this];
    }

    public bool Equals(Formula? other)
    {
        if (ReferenceEquals(this, other))
        {
            return true;
        }

        if (other is null || hash != other.hash || Operation != other.Operation)
        {
            return false;
        }

        if (Operands.IsEmpty)
        {
            return Value.Equals(other.Value) && Variable == other.Variable;
        }

        return Operands.SequenceEqual(other.Operands)
            || (IsCommutative && Operands[0].Equals(other.Operands[1]) && Operands[1].Equals(other.Operands[0]));
    }

    public override bool Equals(object? obj) => Equals(obj as Formula);

    public override int GetHashCode() => hash;

    public override string ToString() => FormulaText.Of(this, variable => $"{variable.Kind}{variable.Index}");

    private int HashOfOperands() => IsCommutative
        ? unchecked(Operands[0].hash + Operands[1].hash)
        : Operands.Aggregate(0, (combined, operand) => HashCode.Combine(combined, operand.hash));
}
