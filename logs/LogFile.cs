using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Csv;
using EmbeddedObserver.Logs.Nmea;
using EmbeddedObserver.Logs.Time;
using static System.FormattableString;

namespace EmbeddedObserver.Logs;

/// <summary>One file of a log, and the channels that it feeds.</summary>
internal sealed class LogFile
{
    private const double RateTolerance = 0.05;

    private readonly ILogSource source;
    private readonly LogRequest request;
    private readonly List<string> columns;
    private readonly (int Channel, int Column, bool IsHeld)[] feeds;
    private readonly bool[] hasValue;
    private LogTally tally;

    public LogFile(LogText text, IReadOnlyList<int> channels, LogRequest request, LogOrigin origin)
    {
        (Path, this.request, tally) = (text.Path, request, new LogTally(text.Path));
        columns = [.. channels.Select(channel => request.Channels[channel].Column!).Distinct()];
        var places = columns.Index().ToDictionary(column => column.Item, column => column.Index);
        feeds = [.. channels.Select(i => (i, places[request.Channels[i].Column!], request.Channels[i].IsHeld))];
        hasValue = new bool[columns.Count];
        source = NmeaSource.IsNmea(text) ? new NmeaSource(text, columns, origin) : new CsvSource(text, columns, request, origin);
        Times = new TimeSurvey(Path, source, request.SampleTime);
        CheckUnit();
    }

    public string Path { get; }

    public TimeSurvey Times { get; }

    /// <summary>Whether the file is slower than the steps, and those between its rows are interpolated.</summary>
    public bool IsFilledIn => request.Interpolates && Times.Interval > (1 + RateTolerance) * request.SampleTime;

    public IEnumerable<LogNote> Notes =>
        source.Notes.Concat(tally.Notes).Concat(RateNotes()).Concat(columns.Where((_, i) => !hasValue[i]).Select(
        column => new LogNote(Path, "empty_column", 1, null, $"column '{column}' has no values")));

    /// <summary>Begins a pass over the file, and its counts, anew.</summary>
    public Resampler Start()
    {
        tally = new LogTally(Path);
        return new Resampler(new RowSorter(Path, source, Times).Rows(tally), tally, request.SampleTime, Times.Interval);
    }

    public void Fill(Resampler rows, double time, double[] values, double[] measured)
    {
        rows.MoveTo(time);
        foreach (var (channel, column, isHeld) in feeds)
        {
            var value = measured[channel] = rows.Sample(time, column, isHeld);
            values[channel] = double.IsNaN(value) && !isHeld && IsFilledIn ? rows.Between(time, column) : value;
            hasValue[column] |= !double.IsNaN(value);
        }
    }

    private void CheckUnit()
    {
        var (interval, step) = (Times.Interval, request.SampleTime);
        if (source.AssumesSeconds && (interval > Math.Max(2, 20 * step) || interval < Math.Min(2e-5, step / 1000)))
        {
            throw new InputException(Invariant(
                $"{Path}: column '{request.TimeColumn}' advances by {interval:G4} a row, but a step is {step} s; ") +
                $"give its unit with --time-unit {string.Join('|', TimeUnits.Names)}");
        }
    }

    private IEnumerable<LogNote> RateNotes()
    {
        var (interval, step) = (Times.Interval, request.SampleTime);
        if (Math.Abs(interval / step - 1) > RateTolerance)
        {
            var outcome = interval < step ? "each step takes the nearest row"
                : IsFilledIn ? "the steps between rows are interpolated, which a node cannot do"
                : "the steps between rows have no sample";
            yield return new LogNote(
                Path, "other_rate", 1, null,
                Invariant($"rows come at {1 / interval:G4} Hz and steps at {1 / step:G4} Hz; {outcome}"));
        }
    }
}
