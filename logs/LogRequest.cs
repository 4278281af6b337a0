using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Logs;

/// <summary>One column of one file.</summary>
/// <param name="Path">The file.</param>
/// <param name="Column">The column's name; null for a channel that is always missing.</param>
/// <param name="IsHeld">
/// Whether a value stands until the next row is due, as an input does in a log slower than the steps.
/// </param>
internal sealed record LogChannel(string Path, string? Column, bool IsHeld = false);

/// <summary>What to read from recorded logs, and onto which steps.</summary>
internal sealed record LogRequest
{
    public required IReadOnlyList<LogChannel> Channels { get; init; }

    /// <summary>The length of a step, in seconds.</summary>
    public required double SampleTime { get; init; }

    public string TimeColumn { get; init; } = "time";

    /// <summary>One of <see cref="TimeUnits.Names"/>; null to take it from the header and the size of the numbers.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The longest time without rows that is stepped through, in seconds; null for 10 minutes or 100 rows.</summary>
    public double? MaxGap { get; init; }

    /// <summary>Where the metres of NMEA logs count from; null for the first fix of the first file.</summary>
    public LocalFrame? Frame { get; init; }

    /// <summary>Whether the steps between the rows of a slower log get values on the line between those rows.</summary>
    public bool Interpolates { get; init; } = true;

    /// <summary>Whether an unreadable cell or row is left out and counted, instead of refused.</summary>
    public bool SkipUnreadable { get; init; }
}

/// <summary>The samples of one step.</summary>
/// <param name="Time">On the log's own clock, in seconds.</param>
/// <param name="Values">One per channel, NaN where there is none. The next step overwrites them.</param>
/// <param name="Measured">The same without those that only fill the steps between the rows of a slower log.</param>
/// <param name="StartsOver">Whether a gap too long to step through lies before this step.</param>
internal readonly record struct LogStep(double Time, double[] Values, double[] Measured, bool StartsOver);
