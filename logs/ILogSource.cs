using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs;

/// <summary>What a format's reader is asked for.</summary>
internal sealed record TableRequest(IReadOnlyList<LogColumn> Columns, LogOptions Options, LogOrigin Origin, TextCodes Texts);

/// <summary>One file in one format, with its wanted columns chosen.</summary>
internal interface ILogSource
{
    /// <summary>Whether the times are plain numbers whose unit nothing has stated.</summary>
    bool AssumesSeconds => false;

    /// <summary>Whether each column has times and a rate of its own, as the signals on a bus do.</summary>
    bool IsSparse => false;

    /// <summary>What had to be assumed of the file as a whole.</summary>
    IReadOnlyList<LogNote> Notes { get; }

    /// <summary>Whether the file has a wanted column. Only an optional one can be absent.</summary>
    bool Has(int column);

    /// <summary>One pass over the rows, in the file's order.</summary>
    /// <param name="tally">Counts what is skipped.</param>
    /// <param name="timesOnly">Whether the values may be left unread.</param>
    IEnumerable<LogRow> Rows(LogTally tally, bool timesOnly);
}
