namespace EmbeddedObserver.Designer.Formulas;

/// <summary>What a name in a formula stands for. "Other" is the agent or landmark that a sample is of.</summary>
internal enum VariableKind
{
    State,
    Input,
    Parameter,
    OtherState,
    OtherParameter,
}

/// <summary>A state, input or parameter by its place in the spec's list, from 0.</summary>
internal readonly record struct Variable(VariableKind Kind, int Index)
{
    public bool IsState => Kind is VariableKind.State or VariableKind.OtherState;

    public bool IsParameter => Kind is VariableKind.Parameter or VariableKind.OtherParameter;

    public bool IsOfOther => Kind is VariableKind.OtherState or VariableKind.OtherParameter;
}
