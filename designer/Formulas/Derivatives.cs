namespace EmbeddedObserver.Designer.Formulas;

/// <summary>Symbolic differentiation. A derivative reuses the formula's own parts, so that they are computed once.</summary>
internal static class Derivatives
{
    /// <summary>Keeps the slope of sqrt(max(x, 0)) at 0, and not 0/0, where x is negative. A float can hold it.</summary>
    private const double LeastRoot = 1e-30;

    /// <summary>∂formula/∂variable. At the kink of abs, min or max it is that of one side.</summary>
    public static Formula Derivative(this Formula formula, Variable variable)
    {
        var slopes = new Dictionary<Formula, Formula>();
        foreach (var part in Subexpressions.InOrder([formula]))
        {
            slopes[part] = part.Operation switch
            {
                Operation.Number => Formula.Zero,
                Operation.Variable => part.Variable == variable ? Formula.One : Formula.Zero,
                _ => ChainRule(part, [.. part.Operands.Select(operand => slopes[operand])]),
            };
        }

        return slopes[formula];
    }

    /// <summary>A row per formula, and a column for each of the first <paramref name="count"/> variables of a kind.</summary>
    public static Formula[][] Jacobian(this IEnumerable<Formula> formulas, VariableKind kind, int count) =>
        [.. formulas.Select(formula =>
            Enumerable.Range(0, count).Select(index => formula.Derivative(new Variable(kind, index))).ToArray())];

    /// <summary>
    /// Whether the formula is a constant plus a linear function of states and inputs. Parameters may enter in any way.
    /// </summary>
    public static bool IsAffine(this Formula formula)
    {
        const int Nonlinear = 2;
        var degrees = new Dictionary<Formula, int>();
        foreach (var part in Subexpressions.InOrder([formula]))
        {
            int[] of = [.. part.Operands.Select(operand => degrees[operand])];
            degrees[part] = part.Operation switch
            {
                Operation.Number => 0,
                Operation.Variable => part.Variable.IsParameter ? 0 : 1,
                Operation.Negate or Operation.Add or Operation.Subtract => of.Max(),
                Operation.Multiply => Math.Min(of.Sum(), Nonlinear),
                Operation.Divide => of[1] == 0 ? of[0] : Nonlinear,
                _ => of.Max() == 0 ? 0 : Nonlinear,
            };
        }

        return degrees[formula] < Nonlinear;
    }

    private static bool IsClamped(Formula formula) =>
        Subexpressions.InOrder([formula]).Any(part => part.Operation is Operation.Min or Operation.Max or Operation.IfNegative);

    private static Formula ChainRule(Formula f, Formula[] slopes)
    {
        if (slopes.All(slope => slope.IsZero))
        {
            return Formula.Zero;
        }

        var (a, da) = (f.Operands[0], slopes[0]);
        var (b, db) = (f.Operands[^1], slopes[^1]);
        return f.Operation switch
        {
            Operation.Negate => -da,
            Operation.Add => da + db,
            Operation.Subtract => da - db,
            Operation.Multiply => da * b + a * db,
            Operation.Divide => (da - f * db) / b,
            Operation.Sqrt => da / (2 * (IsClamped(a) ? Formula.Apply(Operation.Max, f, LeastRoot) : f)),
            Operation.Hypot => (a * da + b * db) / f,
            Operation.Sin => Formula.Apply(Operation.Cos, a) * da,
            Operation.Cos => -Formula.Apply(Operation.Sin, a) * da,
            Operation.Tan => (1 + f * f) * da,
            Operation.Atan => da / (1 + a * a),
            Operation.Atan2 => (b * da - a * db) / (a * a + b * b),
            Operation.Exp => f * da,
            Operation.Log => da / a,
            Operation.Abs => Formula.Apply(Operation.IfNegative, a, -da, da),
            Operation.Min => Formula.Apply(Operation.IfNegative, b - a, db, da),
            Operation.Max => Formula.Apply(Operation.IfNegative, a - b, db, da),
            Operation.IfNegative => Formula.Apply(Operation.IfNegative, a, slopes[1], slopes[2]),
            _ => throw new ArgumentOutOfRangeException(nameof(f)),
        };
    }
}
