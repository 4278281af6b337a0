using System.Text;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>An entry of a small matrix in generated code: a number that is known now, times any values that are not.</summary>
internal readonly record struct Entry(double Number, string? Text)
{
    public static Entry Zero => new(0, null);

    public static Entry One => new(1, null);

    public bool IsZero => Number == 0;

    public bool IsVariable => !IsZero && Text is not null;

    public static implicit operator Entry(string text) => new(1, text);

    public static Entry operator *(Entry a, Entry b) =>
        new(a.Number * b.Number, a.Text is null ? b.Text : b.Text is null ? a.Text : $"{a.Text} * {b.Text}");

    /// <summary>The sum, without the terms that are zero and the factors that are one.</summary>
    public static string Sum(IEnumerable<Entry> terms, RealType real)
    {
        var sum = new StringBuilder();
        foreach (var term in terms.Where(term => !term.IsZero))
        {
            var size = Math.Abs(term.Number);
            var sign = sum.Length == 0 ? (term.Number < 0 ? "-" : "") : (term.Number < 0 ? " - " : " + ");
            sum.Append(sign)
                .Append(term.Text is null ? real.Literal(size) : size == 1 ? term.Text : $"{real.Literal(size)} * {term.Text}");
        }

        return sum.Length == 0 ? "0" : sum.ToString();
    }

    /// <summary>The sum as one factor, in brackets if it needs them.</summary>
    public static Entry Bracket(IEnumerable<Entry> terms, RealType real)
    {
        var present = terms.Where(term => !term.IsZero).ToList();
        return present.Count switch
        {
            0 => Zero,
            1 => present[0],
            _ => $"({Sum(present, real)})",
        };
    }
}
