using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Logs;

/// <summary>How one file is read, where it does not say so itself. What does not apply to its format is ignored.</summary>
internal record LogOptions
{
    public const string DefaultTimeColumn = "time";

    /// <summary>The qualities of an NMEA fix, from the worst to the best.</summary>
    public static IReadOnlyList<string> Qualities { get; } = [.. FixQualities.Choices.Select(choice => choice.Name)];

    /// <summary>By name or by number; null for a table without times.</summary>
    public string? TimeColumn { get; init; } = DefaultTimeColumn;

    /// <summary>One of <see cref="TimeUnits.Names"/>; null to take it from the header and the size of the numbers.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The column of GPS weeks, if the time column holds the time of the week.</summary>
    public string? WeekColumn { get; init; }

    /// <summary>A workbook's sheet, by name or by number; null for the only one that has the columns.</summary>
    public string? Sheet { get; init; }

    /// <summary>The DBC files that describe the signals of a CAN log.</summary>
    public IReadOnlyList<string> Dbc { get; init; } = [];

    /// <summary>The worst NMEA fix that is used, one of <see cref="Qualities"/>; null for single.</summary>
    public string? MinQuality { get; init; }

    /// <summary>Whether an unreadable cell or row is left out and counted, instead of refused.</summary>
    public bool SkipUnreadable { get; init; }

    /// <summary>Stops any pass over the file within a block.</summary>
    public CancellationToken Cancellation { get; init; }
}
