using EmbeddedObserver.Logs.Time;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Logs;

/// <summary>The first date, time of day and place that were read. All files of a log share them, so that they agree.</summary>
internal sealed class LogOrigin
{
    public CalendarDay? Day { get; set; }

    public double? TimeOfDay { get; set; }

    public LocalFrame? Frame { get; set; }
}
