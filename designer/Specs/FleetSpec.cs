using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>What a spec says of its fleet, whichever observer it asks for.</summary>
internal abstract record FleetSpec
{
    public required string Name { get; init; }

    public required Graph Graph { get; init; }

    /// <summary>The link delay d, in steps.</summary>
    public int DelaySteps { get; init; } = 1;

    /// <summary>The sample time h, in seconds.</summary>
    public required double SampleTime { get; init; }

    /// <summary>The file that the spec was read from, for messages.</summary>
    public string Source { get; init; } = "spec";

    /// <summary>The unit of each state, as text for reports; null where the spec gives none.</summary>
    public IReadOnlyList<string>? Units { get; init; }

    /// <summary>What the spec says that its author probably did not mean, each with its file and line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The names of an agent's states.</summary>
    public abstract IReadOnlyList<string> States { get; }

    /// <summary>The names of its known inputs.</summary>
    public abstract IReadOnlyList<string> Inputs { get; }

    /// <summary>"speed (m/s)", or the name alone where there is no unit.</summary>
    public static string WithUnit(string name, string unit) => unit.Length > 0 ? $"{name} ({unit})" : name;

    public string StateWithUnit(int state) => WithUnit(States[state], UnitOfState(state));

    /// <summary>Empty where the spec gives none.</summary>
    public string UnitOfState(int state) => Units?[state] ?? "";
}
