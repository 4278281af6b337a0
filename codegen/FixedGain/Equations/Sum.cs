using System.Text;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>A constant times a named value.</summary>
internal readonly record struct Term(double Coefficient, string Operand);

/// <summary>
/// A linear combination, added from left to right. Its text is an expression of C and of C# alike, so that every target rounds
/// in the same places. Terms with a zero coefficient are left out, and a coefficient of one is not multiplied by.
/// </summary>
internal sealed class Sum
{
    private readonly RealType real;
    private readonly Term[] terms;

    public Sum(RealType real, IEnumerable<Term> terms)
    {
        this.real = real;
        this.terms = [.. terms.Where(term => real.Round(term.Coefficient) != 0)];
    }

    public bool IsZero => terms.Length == 0;

    public IEnumerable<string> Operands => terms.Select(term => term.Operand);

    public int Multiplications => terms.Count(term => !IsUnit(term));

    public int Additions => Math.Max(terms.Length - 1, 0);

    /// <summary>The text, in parentheses unless it is a single positive term.</summary>
    public string Grouped => terms is [{ Coefficient: > 0 }] or [] ? ToString() : $"({this})";

    /// <summary>The terms of one row of a matrix times a vector of operands.</summary>
    public static IEnumerable<Term> Row(Matrix matrix, int row, IEnumerable<string> operands) =>
        operands.Select((operand, column) => new Term(matrix[row, column], operand));

    /// <summary>The literal of one term's coefficient, with its sign.</summary>
    public string Coefficient(int term) => real.Literal(terms[term].Coefficient);

    public override string ToString()
    {
        var text = new StringBuilder();
        foreach (var term in terms)
        {
            text.Append(text.Length == 0 ? (term.Coefficient < 0 ? "-" : "") : (term.Coefficient < 0 ? " - " : " + "));
            text.Append(IsUnit(term) ? term.Operand : $"{real.Literal(Math.Abs(term.Coefficient))} * {term.Operand}");
        }

        return IsZero ? real.Zero : text.ToString();
    }

    private bool IsUnit(Term term) => Math.Abs(real.Round(term.Coefficient)) == 1;
}
