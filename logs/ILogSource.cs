namespace EmbeddedObserver.Logs;

/// <summary>
/// A row's time in seconds, its line, and its values, which belong to whoever yielded the row until the next one.
/// </summary>
internal readonly record struct LogRow(double Time, long Line, double[] Values);

/// <summary>One file in one format, with its wanted columns chosen.</summary>
internal interface ILogSource
{
    /// <summary>Whether the times are plain numbers whose unit nothing has stated.</summary>
    bool AssumesSeconds { get; }

    /// <summary>What had to be assumed of the file as a whole.</summary>
    IReadOnlyList<LogNote> Notes { get; }

    /// <summary>One pass over the rows, in the file's order.</summary>
    /// <param name="tally">Counts what is skipped.</param>
    /// <param name="timesOnly">Whether the values may be left unread.</param>
    IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly);
}
