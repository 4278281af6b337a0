using System.Globalization;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Codegen.Text;

/// <summary>A floating-point type, whose name and literals read the same in C and in C#.</summary>
/// <param name="Name"><c>double</c> or <c>float</c>.</param>
/// <param name="Bytes">The size of one value.</param>
/// <param name="LargestSquare">A value whose square exceeds this is missing. A gain times any smaller value stays finite.</param>
/// <param name="LargestStateSquare">
/// An estimate with a larger squared length is dropped, while its residuals are still finite.
/// </param>
internal sealed record RealType(string Name, int Bytes, double LargestSquare, double LargestStateSquare)
{
    private static readonly RealType Binary64 = new("double", 8, 1e300, 1e200);
    private static readonly RealType Binary32 = new("float", 4, 1e36, 1e30);

    public bool IsFloat => Bytes == 4;

    public string Zero => Literal(0);

    public string One => Literal(1);

    public static RealType Of(Precision precision) => precision == Precision.Binary32 ? Binary32 : Binary64;

    public double Round(double value) => IsFloat ? (float)value : value;

    /// <summary>The shortest literal that reads back as exactly the rounded value.</summary>
    public string Literal(double value)
    {
        if (!double.IsFinite(Round(value)))
        {
            throw new DesignException(string.Create(
                CultureInfo.InvariantCulture, $"the design holds the number {value:G3}, which {Name} cannot; rescale the model"));
        }

        var digits = IsFloat
            ? ((float)value).ToString("R", CultureInfo.InvariantCulture)
            : value.ToString("R", CultureInfo.InvariantCulture);
        var marked = digits.AsSpan().ContainsAny('.', 'E') ? digits.Replace('E', 'e') : digits + ".0";
        return IsFloat ? marked + "f" : marked;
    }
}
