using static System.FormattableString;

namespace EmbeddedObserver.Logs.Time;

/// <summary>A column of a series, and the channel that it feeds.</summary>
internal readonly record struct Feed(int Channel, int Column, bool IsHeld);

/// <summary>Rows that share their times: all of a file, those of one agent, or those of one signal.</summary>
internal sealed class Series
{
    private const double RateTolerance = 0.05;

    private readonly string path;
    private readonly Func<LogTally, bool, IEnumerable<LogRow>> rows;
    private readonly Feed[] feeds;
    private readonly LogRequest request;

    /// <param name="path">The file, for messages.</param>
    /// <param name="rows">Begins a pass, as <see cref="ILogSource.Rows"/> does.</param>
    /// <param name="feeds">Where the values go.</param>
    /// <param name="request">The steps.</param>
    public Series(string path, Func<LogTally, bool, IEnumerable<LogRow>> rows, Feed[] feeds, LogRequest request)
    {
        this.path = path;
        this.rows = rows;
        this.feeds = feeds;
        this.request = request;
        Times = new TimeSurvey(path, () => rows(new LogTally(path), true), request.SampleTime);
        Interval = Times.Interval ?? request.SampleTime;
        IsFilledIn = request.Interpolates && Interval > (1 + RateTolerance) * request.SampleTime;
    }

    /// <summary>What messages call its rows.</summary>
    public string Name { get; init; } = "rows";

    /// <summary>Whose rows these are, in a table with an id column; else 0.</summary>
    public int Agent { get; init; }

    public TimeSurvey Times { get; }

    /// <summary>The median time from one row to the next.</summary>
    public double Interval { get; }

    /// <summary>Whether the rows are slower than the steps, and the steps between them are interpolated.</summary>
    public bool IsFilledIn { get; }

    /// <summary>Null if the rows come at the rate of the steps.</summary>
    public LogNote? RateNote
    {
        get
        {
            var step = request.SampleTime;
            var outcome = Interval < step ? "each step takes the nearest row"
                : IsFilledIn ? "the steps between rows are interpolated, which a node cannot do"
                : "the steps between rows have no sample";
            var text = Invariant($"{Name} come at {1 / Interval:G4} Hz and steps at {1 / step:G4} Hz; {outcome}");
            return Math.Abs(Interval / step - 1) > RateTolerance ? new LogNote(path, "other_rate", 1, null, text) : null;
        }
    }

    /// <summary>Begins a pass.</summary>
    public Resampler Start(LogTally tally)
    {
        var ordered = RowSorter.ByTime(rows(tally, false), Times, path, tally);
        return new Resampler(RowMerger.OnePerTime(ordered, path, tally), tally, request.SampleTime, Interval);
    }

    public void Fill(Resampler reader, double time, double[] values, double[] measured)
    {
        reader.MoveTo(time);
        foreach (var (channel, column, isHeld) in feeds)
        {
            var value = measured[channel] = reader.Sample(time, column, isHeld);
            values[channel] = double.IsNaN(value) && !isHeld && IsFilledIn ? reader.Between(time, column) : value;
        }
    }
}
