using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Logs.Time;
using static System.FormattableString;

namespace EmbeddedObserver.Logs;

/// <summary>
/// Chosen columns of one file in any format, streamed row by row as they were recorded. The rows can be read any number of
/// times, and by several readers on one thread at once.
/// </summary>
internal sealed class LogTable : IDisposable
{
    /// <summary>Samples may be rare, so a few rows are wild only an hour from all others: 100 of these seconds.</summary>
    private const double SlowestRate = 36;

    private readonly LogInput? owned;
    private readonly TableRequest request;
    private readonly ILogSource source;
    private LogTally tally;
    private TimeSurvey? survey;

    internal LogTable(
        LogInput input, string path, IReadOnlyList<LogColumn> columns, LogOptions options, LogOrigin origin, bool owns)
    {
        request = new TableRequest(columns, options, origin, new TextCodes(path));
        (Path, source) = input.Read(request);
        tally = new LogTally(Path);
        owned = owns ? input : null;
    }

    /// <summary>The file, with the sheet if it is a workbook; for messages.</summary>
    public string Path { get; }

    /// <summary>What was skipped or assumed; complete once the pass that began last has been read to its end.</summary>
    public IReadOnlyList<LogNote> Notes => [.. source.Notes, .. tally.Notes];

    /// <summary>The earliest time, in seconds.</summary>
    public double Start => Survey.Start;

    /// <summary>The latest time, in seconds.</summary>
    public double End => Survey.End;

    /// <summary>The median time from one row to the next later one; 0 if all have one time.</summary>
    public double Interval => Survey.Interval ?? 0;

    internal ILogSource Source => source;

    private TimeSurvey Survey => survey ??= request.Options.TimeColumn is null
        ? throw new InvalidOperationException("The table was opened without a time column.")
        : new TimeSurvey(Path, () => source.Rows(new LogTally(Path), timesOnly: true), SlowestRate);

    /// <summary>Finds the format and the columns.</summary>
    /// <param name="path">A file or a pipe.</param>
    /// <param name="columns">Those to read, besides the time.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="origin">The same for all files that share a clock and a place.</param>
    public static LogTable Open(
        string path, IReadOnlyList<LogColumn> columns, LogOptions? options = null, LogOrigin? origin = null)
    {
        var input = new LogInput(path, options?.Cancellation ?? CancellationToken.None);
        try
        {
            return new LogTable(input, path, columns, options ?? new LogOptions(), origin ?? new LogOrigin(), owns: true);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>A workbook's sheets that are neither hidden nor empty; none for another file or a pipe.</summary>
    public static IReadOnlyList<string> SheetsOf(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return [];
        }

        using var input = new LogInput(path, CancellationToken.None);
        return input.Sheets;
    }

    /// <summary>Whether the file has a wanted column. Only an optional one can be absent.</summary>
    public bool Has(int column) => source.Has(column);

    /// <summary>A cell of a <see cref="CellKind.Text"/> column; null if it is empty.</summary>
    public string? Text(LogRow row, int column) =>
        double.IsNaN(row.Values[column]) ? null : request.Texts[(int)row.Values[column]];

    /// <summary>The rows in the order of the file.</summary>
    public IEnumerable<LogRow> Rows() => source.Rows(tally = new LogTally(Path), timesOnly: false);

    /// <summary>The rows in time order, without wild times. Rows of one time keep the order of the file.</summary>
    public IEnumerable<LogRow> RowsByTime()
    {
        var rows = Rows();
        return RowSorter.ByTime(rows, Survey, Path, tally);
    }

    /// <summary>Refuses plain numbers that are too far apart, or too close, to be seconds for steps of this length.</summary>
    public void CheckTimeUnit(double sampleTime) => CheckTimeUnit(Survey.Interval ?? sampleTime, sampleTime);

    public void Dispose() => owned?.Dispose();

    internal void CheckTimeUnit(double interval, double step)
    {
        if (source.AssumesSeconds && (interval > Math.Max(2, 20 * step) || interval < Math.Min(2e-5, step / 1000)))
        {
            throw new InputException(Invariant(
                $"{Path}: column '{request.Options.TimeColumn}' advances by {interval:G4} a row, but a step is {step} s; ") +
                $"give its unit with --time-unit {string.Join('|', TimeUnits.Names)}");
        }
    }
}
