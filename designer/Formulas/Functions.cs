namespace EmbeddedObserver.Designer.Formulas;

/// <summary>A function that a formula may call.</summary>
internal sealed record Function(int LeastArguments, int MostArguments, Func<Formula[], Formula> Build);

/// <summary>The functions and powers that users write, in terms of the operations that generated code has.</summary>
internal static class Functions
{
    private const int MostArguments = 8;

    /// <summary>Up to this size, a whole power is a product, and so is defined for a negative base too.</summary>
    private const int LargestWholePower = 32;

    /// <summary>Beyond this, tanh is ±1 in double, and e^2x is still far from overflowing in float.</summary>
    private const double TanhSaturation = 20;

    public static IReadOnlyDictionary<string, Function> ByName { get; } = new OrderedDictionary<string, Function>
    {
        ["sqrt"] = Unary(Operation.Sqrt),
        ["hypot"] = Folded(Operation.Hypot),
        ["sin"] = Unary(Operation.Sin),
        ["cos"] = Unary(Operation.Cos),
        ["tan"] = Unary(Operation.Tan),
        ["asin"] = new(1, 1, of => Formula.Apply(Operation.Atan2, of[0], OtherLeg(of[0]))),
        ["acos"] = new(1, 1, of => Formula.Apply(Operation.Atan2, OtherLeg(of[0]), of[0])),
        ["atan"] = Unary(Operation.Atan),
        ["atan2"] = new(2, 2, of => Formula.Apply(Operation.Atan2, of[0], of[1])),
        ["tanh"] = new(1, 1, of => Tanh(of[0])),
        ["exp"] = Unary(Operation.Exp),
        ["log"] = Unary(Operation.Log),
        ["log10"] = new(1, 1, of => Formula.Apply(Operation.Log, of[0]) / Math.Log(10)),
        ["pow"] = new(2, 2, of => Power(of[0], of[1])),
        ["abs"] = Unary(Operation.Abs),
        ["sign"] = new(1, 1, of => Sign(of[0])),
        ["min"] = Folded(Operation.Min),
        ["max"] = Folded(Operation.Max),
    };

    /// <summary>What other languages call some of them.</summary>
    public static IReadOnlyDictionary<string, string> Aliases { get; } = new Dictionary<string, string>
    {
        ["ln"] = "log",
        ["arcsin"] = "asin",
        ["arccos"] = "acos",
        ["arctan"] = "atan",
        ["arctan2"] = "atan2",
        ["fabs"] = "abs",
    };

    public static Formula Power(Formula x, Formula exponent)
    {
        if (x.IsNumber && exponent.IsNumber)
        {
            return Math.Pow(x.Value, exponent.Value);
        }

        var size = Math.Abs(exponent.Value);
        if (!exponent.IsNumber || size > LargestWholePower || !double.IsInteger(2 * size))
        {
            return Formula.Apply(Operation.Exp, exponent * Formula.Apply(Operation.Log, x));
        }

        var whole = WholePower(x, (int)size);
        var power = double.IsInteger(size) ? whole : whole * Formula.Apply(Operation.Sqrt, x);
        return exponent.Value < 0 ? 1 / power : power;
    }

    private static Formula WholePower(Formula x, int exponent)
    {
        if (exponent == 0)
        {
            return Formula.One;
        }

        var half = WholePower(x, exponent / 2);
        return exponent % 2 == 0 ? half * half : half * half * x;
    }

    private static Function Unary(Operation operation) => new(1, 1, of => Formula.Apply(operation, of[0]));

    private static Function Folded(Operation operation) =>
        new(2, MostArguments, of => of.Aggregate((a, b) => Formula.Apply(operation, a, b)));

    /// <summary>√(1 − x²), without cancellation near ±1.</summary>
    private static Formula OtherLeg(Formula x) => Formula.Apply(Operation.Sqrt, (1 - x) * (1 + x));

    private static Formula Sign(Formula x) =>
        Formula.Apply(Operation.IfNegative, x, -1, Formula.Apply(Operation.IfNegative, -x, 1, 0));

    private static Formula Tanh(Formula x) =>
        1 - 2 / (Formula.Apply(Operation.Exp, 2 * Formula.Apply(Operation.Min, x, TanhSaturation)) + 1);
}
