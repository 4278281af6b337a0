using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Logs;

/// <summary>One column of one file.</summary>
/// <param name="Path">The file.</param>
/// <param name="Column">The column's name; null for a channel that is always missing.</param>
/// <param name="IsHeld">
/// Whether a value stands until the next row is due, as an input does in a log slower than the steps.
/// </param>
internal sealed record LogChannel(string Path, string? Column, bool IsHeld = false)
{
    /// <summary>Whose rows it takes from a table with an id column, from 1.</summary>
    public int Agent { get; init; } = 1;

    /// <summary>In a workbook, the sheet to read instead of the request's.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether the file may lack the column.</summary>
    public bool IsOptional { get; init; }
}

/// <summary>What to read from recorded logs, and onto which steps.</summary>
internal sealed record LogRequest : LogOptions
{
    public required IReadOnlyList<LogChannel> Channels { get; init; }

    /// <summary>The length of a step, in seconds.</summary>
    public required double SampleTime { get; init; }

    /// <summary>In a table with a row per agent and time, the column that says whose row it is.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The id of each agent; null to assign the ids that the table has, as <see cref="AgentIds"/> does.</summary>
    public IReadOnlyList<string>? Ids { get; init; }

    /// <summary>How many agents the ids are assigned to.</summary>
    public int Agents { get; init; } = 1;

    /// <summary>The longest time without rows that is stepped through, in seconds; null for 10 minutes or 100 rows.</summary>
    public double? MaxGap { get; init; }

    /// <summary>Where the metres of NMEA logs count from; null for the first fix of the first file.</summary>
    public LocalFrame? Frame { get; init; }

    /// <summary>Whether the steps between the rows of a slower log get values on the line between those rows.</summary>
    public bool Interpolates { get; init; } = true;
}

/// <summary>The samples of one step.</summary>
/// <param name="Time">On the log's own clock, in seconds.</param>
/// <param name="Values">One per channel, NaN where there is none. The next step overwrites them.</param>
/// <param name="Measured">The same without those that only fill the steps between the rows of a slower log.</param>
/// <param name="StartsOver">Whether a gap too long to step through lies before this step.</param>
internal readonly record struct LogStep(double Time, double[] Values, double[] Measured, bool StartsOver);
