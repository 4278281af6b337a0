using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

internal enum QuantityKind
{
    State,

    /// <summary>The distance from the true place in the plane.</summary>
    Distance,
    Gap,
}

/// <summary>Something whose error is measured.</summary>
/// <param name="Name">As tables show it.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Index">Which of the states or of the gaps.</param>
internal sealed record Quantity(string Name, QuantityKind Kind, int Index = 0)
{
    /// <summary>Empty where the spec gives none.</summary>
    public string Unit { get; init; } = "";

    public string NameWithUnit => FleetSpec.WithUnit(Name, Unit);

    public bool IsGap => Kind == QuantityKind.Gap;

    /// <summary>The distance if the agents move in a plane, then the states, then the gaps.</summary>
    public static IEnumerable<Quantity> All(FleetLayout layout)
    {
        var states = layout.Spec.States;
        if (layout.Plane.Length > 0)
        {
            yield return new Quantity(NameOf(layout.Plane.Select(state => states[state])), QuantityKind.Distance)
            {
                Unit = layout.Spec.UnitOfState(layout.Plane[0]),
            };
        }

        foreach (var (index, name) in states.Index())
        {
            yield return new Quantity(name, QuantityKind.State, index) { Unit = layout.Spec.UnitOfState(index) };
        }

        for (var gap = 0; gap < layout.Gaps.Names.Count; gap++)
        {
            yield return new Quantity(layout.Gaps.Label(gap), QuantityKind.Gap, gap) { Unit = layout.Gaps.Unit(gap) };
        }
    }

    public ErrorSummary Of(FleetErrors errors) => Kind switch
    {
        QuantityKind.State => errors.State(Index),
        QuantityKind.Distance => errors.Distance(),
        _ => errors.Gap(Index),
    };

    public ErrorSummary Of(FleetErrors errors, int agent) => Kind switch
    {
        QuantityKind.State => errors.State(Index, agent),
        QuantityKind.Distance => errors.Distance(agent),
        _ => errors.Gap(Index, agent),
    };

    /// <summary>NaN for a gap, and for an estimator without a covariance.</summary>
    public double Nees(FleetErrors errors) => Kind switch
    {
        QuantityKind.State => errors.Nees(Index),
        QuantityKind.Distance => errors.PlanarNees(),
        _ => double.NaN,
    };

    private static string NameOf(IEnumerable<string> states) => $"({string.Join(", ", states)})";
}
