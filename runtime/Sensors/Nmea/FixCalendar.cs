using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>
/// Gives a time of day its date. A fix that follows closely on another continues its day, so that a recording may be played at
/// any hour. Any other takes the day that puts it nearest to the wall clock. RMC's date is not used: GGA has none, and receivers
/// whose week number has rolled over are 19.6 years off.
/// </summary>
internal sealed class FixCalendar(TimeProvider wallClock)
{
    private const double CloseSeconds = 3600;

    // Two are kept, so that the fix after a wild time continues the one before it.
    private DatedFix last = new(double.NaN, double.NaN);
    private DatedFix beforeLast = new(double.NaN, double.NaN);

    /// <param name="time">In seconds since any midnight.</param>
    /// <returns>Seconds of UTC since 1970.</returns>
    public double Date(double time)
    {
        if (double.IsNaN(time))
        {
            return time;
        }

        var now = wallClock.UtcSeconds();
        var dated = Continue(last, time, now) ?? Continue(beforeLast, time, now) ?? Nearest(time, now);
        beforeLast = last;
        last = new DatedFix(dated, now);
        return dated;
    }

    private static double Nearest(double time, double near) =>
        Math.Round((near - time) / NmeaDecoder.SecondsPerDay) * NmeaDecoder.SecondsPerDay + time;

    private static double? Continue(DatedFix earlier, double time, double now)
    {
        var dated = Nearest(time, earlier.Time);
        return Math.Abs(dated - earlier.Time) < CloseSeconds && Math.Abs(now - earlier.Arrival) < CloseSeconds ? dated : null;
    }

    private readonly record struct DatedFix(double Time, double Arrival);
}
