namespace EmbeddedObserver.Hil.Signals;

/// <summary>Arithmetic on the circle, in radians.</summary>
internal static class Angle
{
    /// <summary>The same direction, from −π to π.</summary>
    public static double Wrap(double angle) => Math.Abs(angle) <= Math.PI ? angle : Math.IEEERemainder(angle, Math.Tau);
}
