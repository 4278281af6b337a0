namespace EmbeddedObserver.Runtime.Observers;

/// <summary>A time as whole steps and a part of a step, which loses nothing in a float build however large it is.</summary>
/// <param name="Step">The last step that begins at or before the time.</param>
/// <param name="Fraction">The rest, in units of 2⁻³² steps.</param>
public readonly record struct StepTime(long Step, uint Fraction = 0)
{
    private const double FractionsPerStep = 4294967296.0;

    /// <summary>The time of a finite number of seconds. One that is a step's own time but for rounding is that step.</summary>
    public static StepTime FromSeconds(double seconds, double sampleTime)
    {
        var steps = seconds / sampleTime;
        var nearest = Math.Round(steps);
        var rounding = 1e-6 + 1e-15 * Math.Abs(steps);
        if (Math.Abs(steps - nearest) <= rounding)
        {
            return new StepTime((long)nearest);
        }

        var whole = Math.Floor(steps);
        return new StepTime((long)whole, (uint)Math.Round((steps - whole) * FractionsPerStep));
    }

    /// <summary>The time in seconds.</summary>
    public double ToSeconds(double sampleTime) => (Step + Fraction / FractionsPerStep) * sampleTime;
}
