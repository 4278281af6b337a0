using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

internal enum PortType
{
    Real,
    Integer,
    Boolean,
}

/// <summary>How one value of a port is shown to an importer.</summary>
/// <param name="Name">A structured name, without the agent.</param>
/// <param name="Description">May hold the user's text.</param>
/// <param name="Unit">Empty where it is not known.</param>
internal sealed record Label(string Name, string Description, string Unit = "")
{
    /// <summary>A label for each of the user's names. Its own name is an identifier, whatever they are.</summary>
    public static Label[] ListOf(IReadOnlyList<string> names, IReadOnlyList<string>? units = null) =>
    [
        .. Identifiers.Distinct(names).Select((name, index) =>
            new Label(char.IsAsciiDigit(name[0]) ? $"_{name}" : name, names[index], units?[index] ?? "")),
    ];

    public Label Under(string group, string meaning) => new($"{group}.{Name}", $"{meaning}: {Description}", Unit);

    /// <summary>The flag that says that this value is a new sample.</summary>
    public Label NewFlag() => new($"new.{Name}", $"whether {Name} is a new sample");
}

/// <summary>An array that every agent of an FMU has in C.</summary>
/// <param name="Field">Its name in C.</param>
/// <param name="Comment">Stands beside it in C.</param>
/// <param name="Type">How an importer reads or sets it.</param>
/// <param name="IsInput">Whether the importer sets it.</param>
/// <param name="Length">At least 1.</param>
/// <param name="LabelOf">By agent and place; null for a value that this agent does not have.</param>
internal sealed record Port(string Field, string Comment, PortType Type, bool IsInput, int Length, Func<int, int, Label?> LabelOf)
{
    public static Port Input(string field, string comment, PortType type, params IReadOnlyList<Label> labels) =>
        new(field, comment, type, IsInput: true, labels.Count, (_, place) => labels[place]);

    public static Port Output(string field, string comment, PortType type, params IReadOnlyList<Label> labels) =>
        new(field, comment, type, IsInput: false, labels.Count, (_, place) => labels[place]);

    /// <summary>A flag for each of its values.</summary>
    public Port NewFlags() =>
        new($"{Field}_is_new", "a flag for each", PortType.Boolean, true, Length, (agent, at) => LabelOf(agent, at)?.NewFlag());
}
