namespace EmbeddedObserver.Designer.Formulas;

/// <summary>
/// All that a formula is made of, and so all that generated code must provide. Powers, asin, acos, tanh and sign are written
/// in terms of these as they are read.
/// </summary>
internal enum Operation
{
    Number,
    Variable,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Sqrt,
    Hypot,
    Sin,
    Cos,
    Tan,
    Atan,

    /// <summary>atan2(y, x), in that order.</summary>
    Atan2,
    Exp,
    Log,
    Abs,
    Min,
    Max,

    /// <summary>Of (test, a, b): a where test &lt; 0, and b otherwise. The derivatives of abs, min and max need it.</summary>
    IfNegative,
}

/// <summary>The value of each operation.</summary>
internal static class Arithmetic
{
    /// <summary>Operands that the operation does not have are ignored.</summary>
    public static double Apply(Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Negate => -a,
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Hypot => double.Hypot(a, b),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Atan => Math.Atan(a),
        Operation.Atan2 => Math.Atan2(a, b),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Abs => Math.Abs(a),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.IfNegative => a < 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };
}
