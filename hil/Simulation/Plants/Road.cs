using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>
/// A point that moves along a road whose curvature is cos(2πs/L) / R at the distance s. The road passes the origin along x.
/// </summary>
internal sealed class Road(VehicleSettings settings)
{
    private double along;
    private double x;
    private double y;

    public double CurvatureAt(double distance) => Math.Cos(Math.Tau * distance / settings.BendLength) / settings.CurveRadius;

    /// <summary>From −π to π.</summary>
    public double HeadingAt(double distance) => Angle.Wrap(double.IsFinite(settings.BendLength)
        ? Math.Sin(Math.Tau * distance / settings.BendLength) * settings.BendLength / Math.Tau / settings.CurveRadius
        : distance / settings.CurveRadius);

    /// <summary>It takes time in proportion to the way from the place that was asked for last.</summary>
    public (double X, double Y) PlaceAt(double distance)
    {
        if (double.IsInfinity(settings.CurveRadius) || !double.IsFinite(distance))
        {
            return (distance, 0);
        }

        // Simpson's rule, on pieces that are short against both the radius and the bends.
        var longest = Math.Min(Math.Abs(settings.CurveRadius), settings.BendLength / Math.Tau) / 20;
        var pieces = Math.Ceiling(Math.Abs(distance - along) / longest);
        var piece = (distance - along) / pieces;
        for (var index = 0L; index < pieces; index++)
        {
            var start = along + index * piece;
            var (first, middle, last) = (HeadingAt(start), HeadingAt(start + piece / 2), HeadingAt(start + piece));
            x += piece / 6 * (Math.Cos(first) + 4 * Math.Cos(middle) + Math.Cos(last));
            y += piece / 6 * (Math.Sin(first) + 4 * Math.Sin(middle) + Math.Sin(last));
        }

        along = distance;
        return (x, y);
    }
}
