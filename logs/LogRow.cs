namespace EmbeddedObserver.Logs;

internal enum CellKind
{
    Number,

    /// <summary>An id or a name. A row holds its code, and <see cref="LogTable.Text"/> gives the text.</summary>
    Text,

    /// <summary>A second time, written as those of the time column are.</summary>
    Time,
}

/// <summary>A column to read.</summary>
/// <param name="Name">Its name in the header, or its number from 1.</param>
/// <param name="Kind">What its cells hold.</param>
/// <param name="IsOptional">Whether the file may lack it. Its empty cells are not counted as irregular.</param>
internal sealed record LogColumn(string Name, CellKind Kind = CellKind.Number, bool IsOptional = false);

/// <summary>A row of a log.</summary>
/// <param name="Time">In seconds; NaN in a table without times.</param>
/// <param name="Line">Where it stands in the file, for messages.</param>
/// <param name="Values">One per wanted column, NaN where there is none. The next row overwrites them.</param>
internal readonly record struct LogRow(double Time, long Line, double[] Values)
{
    /// <summary>In rows that were put in time order, the row's number in the order of the file.</summary>
    public long Place { get; init; }
}
