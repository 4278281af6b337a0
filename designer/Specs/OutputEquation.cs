using EmbeddedObserver.Designer.Formulas;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>The outputs y = Cx + Du of a Kalman spec that has C. D is null where there is no feedthrough.</summary>
internal sealed record OutputEquation(Matrix C, Matrix? D, IReadOnlyList<string> Names)
{
    public Formula Output(int row) => Formula.Combination(C.Row(row), VariableKind.State)
        + (D is null ? Formula.Zero : Formula.Combination(D.Row(row), VariableKind.Input));

    /// <summary>A row of C(x − other.x).</summary>
    public Formula Difference(int row) => C.Row(row)
        .Select((entry, state) => entry * (Formula.Of(VariableKind.State, state) - Formula.Of(VariableKind.OtherState, state)))
        .Aggregate(Formula.Zero, (sum, term) => sum + term);
}
