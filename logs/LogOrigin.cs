using EmbeddedObserver.Logs.Time;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Logs;

/// <summary>The first date, time of day and place that were read. All files of a log share them, so that they agree.</summary>
internal sealed class LogOrigin
{
    public CalendarDay? Day { get; set; }

    public double? TimeOfDay { get; set; }

    /// <summary>The leap seconds by which the log's clock is ahead of UTC, because its first time was GPS time.</summary>
    public double AheadOfUtc { get; set; }

    /// <summary>The first CAN trace whose times count from the start of its measurement, and when that was.</summary>
    public (string Path, DateTime Start)? Measurement { get; set; }

    public LocalFrame? Frame { get; set; }
}
