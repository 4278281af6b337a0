using EmbeddedObserver.Designer.Formulas;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>The names of one agent's variables.</summary>
internal sealed record AgentNames(IReadOnlyList<string> States, IReadOnlyList<string> Inputs, IReadOnlyList<string> Parameters)
{
    /// <summary>The name that a formula uses for a variable.</summary>
    public string Of(Variable variable) => variable.IsOfOther ? $"other.{Bare(variable)}" : Bare(variable);

    /// <summary>The same without "other.".</summary>
    public string Bare(Variable variable) =>
        (variable.IsState ? States : variable.IsParameter ? Parameters : Inputs)[variable.Index];
}
