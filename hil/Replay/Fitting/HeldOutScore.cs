using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>How a spec does on the part of a log that is held out.</summary>
/// <param name="Loss">The mean −log likelihood of a value.</param>
/// <param name="Errors">RMS errors of its observers, which must not grow.</param>
/// <param name="Others">What else a reader should see.</param>
internal sealed record HeldOutScore(
    double Loss, IReadOnlyList<(string Name, double Value)> Errors, IReadOnlyList<(string Name, double Value)> Others)
{
    /// <summary>Figures that change the gains very little change the errors by chance, so they get this much room.</summary>
    private const double RoomForOne = 1.1;
    private const double RoomForAll = 1.03;

    public IEnumerable<(string Name, double Value)> Rows => [.. Errors, .. Others, ("log-likelihood of a value", -Loss)];

    /// <summary>The distance in the plane, and the states that are no part of it.</summary>
    public static List<Quantity> QuantitiesOf(FleetLayout layout, FleetErrors errors) =>
    [
        .. Quantity.All(layout).Where(quantity => !quantity.IsGap && quantity.Of(errors).Count > 0
            && !(quantity.Kind == QuantityKind.State && layout.Plane.Contains(quantity.Index) && errors.Distance().Count > 0)),
    ];

    /// <summary>In what this is worse than another score; null if it is in nothing.</summary>
    public string? WorseThan(HeldOutScore before)
    {
        var ratios = (
            from now in Errors
            join then in before.Errors on now.Name equals then.Name
            let ratio = now.Value / then.Value
            where !double.IsNaN(ratio)
            orderby ratio descending
            select (now.Name, Ratio: ratio)).ToList();
        var geometricMean = Math.Exp(ratios.Select(error => Math.Log(error.Ratio)).DefaultIfEmpty().Average());
        if (ratios is [var worst, ..] && (worst.Ratio > RoomForOne || geometricMean > RoomForAll))
        {
            return $"the {worst.Name}";
        }

        return Loss <= before.Loss ? null : "the likelihood";
    }
}
