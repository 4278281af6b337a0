namespace EmbeddedObserver.Designer.Formulas;

/// <summary>The distinct parts of a set of formulas.</summary>
internal static class Subexpressions
{
    /// <summary>Every part once, each after its operands.</summary>
    public static IReadOnlyList<Formula> InOrder(IEnumerable<Formula> formulas)
    {
        var seen = new HashSet<Formula>();
        var parts = new List<Formula>();
        foreach (var formula in formulas)
        {
            Visit(formula);
        }

        return parts;

        void Visit(Formula part)
        {
            if (!seen.Add(part))
            {
                return;
            }

            foreach (var operand in part.Operands)
            {
                Visit(operand);
            }

            parts.Add(part);
        }
    }

    /// <summary>The operations that are needed more than once, and so deserve a name; each after those that it uses.</summary>
    public static IReadOnlyList<Formula> Common(IReadOnlyList<Formula> formulas)
    {
        var parts = InOrder(formulas);
        var uses = formulas.Concat(parts.SelectMany(part => part.Operands)).CountBy(part => part).ToDictionary();
        return [.. parts.Where(part => !part.Operands.IsEmpty && uses[part] > 1)];
    }

    /// <summary>How many operations the formulas take together, when each common part is computed once.</summary>
    public static int OperationCount(IEnumerable<Formula> formulas) => InOrder(formulas).Count(part => !part.Operands.IsEmpty);
}
