using System.Collections.Immutable;

namespace EmbeddedObserver.Designer.Formulas;

/// <summary>
/// The rules by which a formula is simplified as it is built: numbers are folded, zeros and ones dropped, and signs moved
/// outwards, where they cancel or turn a sum into a difference. Each rule gives null where it does not apply.
/// </summary>
internal static class Simplification
{
    public static Formula? Of(Operation operation, ImmutableArray<Formula> operands)
    {
        var a = operands[0];
        var b = operands.Length > 1 ? operands[1] : a;
        var c = operands[^1];
        if (a.IsNumber && b.IsNumber && c.IsNumber)
        {
            return Arithmetic.Apply(operation, a.Value, b.Value, c.Value);
        }

        return operation switch
        {
            Operation.Negate => Negated(a),
            Operation.Add => Sum(a, b),
            Operation.Subtract => Difference(a, b),
            Operation.Multiply => Product(a, b),
            Operation.Divide => Quotient(a, b),
            Operation.Cos or Operation.Abs when Negated(a) is { } positive => Formula.Apply(operation, positive),
            Operation.Sin when Negated(a) is { } positive => -Formula.Apply(operation, positive),
            Operation.Min or Operation.Max when a.Equals(b) => a,
            Operation.IfNegative when a.IsNumber => a.Value < 0 ? b : c,
            Operation.IfNegative when b.Equals(c) => b,
            _ => null,
        };
    }

    /// <summary>−a, where a is a negation or a negative number.</summary>
    private static Formula? Negated(Formula a) => a.Operation switch
    {
        Operation.Negate => a.Operands[0],
        Operation.Number when a.Value < 0 => Formula.Number(-a.Value),
        _ => null,
    };

    private static Formula? Sum(Formula a, Formula b)
    {
        if (a.IsZero || b.IsZero)
        {
            return a.IsZero ? b : a;
        }

        if (Negated(b) is { } subtracted)
        {
            return a - subtracted;
        }

        if (Negated(a) is { } first)
        {
            return b - first;
        }

        return a.Equals(b) ? 2 * a : null;
    }

    private static Formula? Difference(Formula a, Formula b)
    {
        if (a.IsZero || b.IsZero)
        {
            return a.IsZero ? -b : a;
        }

        if (Negated(b) is { } added)
        {
            return a + added;
        }

        return a.Equals(b) ? Formula.Zero : null;
    }

    private static Formula? Product(Formula a, Formula b)
    {
        if (b.IsNumber)
        {
            return b * a;
        }

        if (a.IsZero || a.Is(1))
        {
            return a.IsZero ? a : b;
        }

        if (Negated(a) is { } first)
        {
            return -(first * b);
        }

        if (Negated(b) is { } second)
        {
            return -(a * second);
        }

        var bothScaled = a.IsNumber && b.Operation == Operation.Multiply && b.Operands[0].IsNumber;
        return bothScaled ? a.Value * b.Operands[0].Value * b.Operands[1] : null;
    }

    private static Formula? Quotient(Formula a, Formula b)
    {
        if (a.IsZero || b.Is(1))
        {
            return a;
        }

        if (Negated(a) is { } numerator)
        {
            return -(numerator / b);
        }

        return Negated(b) is { } denominator ? -(a / denominator) : null;
    }
}
