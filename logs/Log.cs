using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Time;
using static System.FormattableString;

namespace EmbeddedObserver.Logs;

/// <summary>Recorded samples from one file or several, streamed onto evenly spaced steps.</summary>
internal sealed class Log : IDisposable
{
    private const double DefaultMaxGap = 600;

    private readonly LogRequest request;
    private readonly Dictionary<string, LogInput> inputs = [];
    private readonly List<LogFile> files = [];
    private readonly bool[] hasValue;
    private ReadAhead? ahead;
    private long restarts;

    private Log(LogRequest request)
    {
        this.request = request;
        hasValue = new bool[request.Channels.Count];
    }

    /// <summary>The time of the first row, in seconds.</summary>
    public double Start => files.Min(file => file.Start);

    /// <summary>The time of the last row, in seconds.</summary>
    public double End => files.Max(file => file.End);

    /// <summary>What was skipped, moved or assumed; complete once <see cref="Steps"/> has been read to its end.</summary>
    public IReadOnlyList<LogNote> Notes => [.. files.SelectMany(file => file.Notes(hasValue)), .. RestartNotes()];

    /// <summary>Whether the values of a step can differ from those that were measured.</summary>
    public bool IsFilledIn { get; private set; }

    /// <summary>The channels whose columns are in their files. Only an optional one can be absent.</summary>
    public IReadOnlySet<int> FoundChannels => files.SelectMany(file => file.Channels).ToHashSet();

    private IEnumerable<Series> AllSeries => files.SelectMany(file => file.Series);

    private double MaxGap =>
        request.MaxGap ?? Math.Max(DefaultMaxGap, 100 * Math.Max(request.SampleTime, AllSeries.Max(series => series.Interval)));

    /// <summary>Finds the columns and surveys the times, so that most faults show before the first step.</summary>
    public static Log Open(LogRequest request)
    {
        var log = new Log(request);
        try
        {
            var origin = new LogOrigin { Frame = request.Frame };
            var named = Enumerable.Range(0, request.Channels.Count).Where(i => request.Channels[i].Column is not null);
            foreach (var channels in named.GroupBy(i => (request.Channels[i].Path, request.Channels[i].Sheet)))
            {
                var path = channels.Key.Path;
                var input = log.inputs.GetValueOrDefault(path) ?? (log.inputs[path] = new LogInput(path, request.Cancellation));
                log.files.Add(new LogFile(input, [.. channels], request, origin));
                log.files[^1].Prepare();
            }

            log.CheckOverlap();
            log.IsFilledIn = log.AllSeries.Any(series => series.IsFilledIn);
            return log;
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    /// <summary>Every step from the first row to the last. It may be read again, but not twice at once.</summary>
    public IEnumerable<LogStep> Steps()
    {
        var (values, maxGap, h) = (new double[request.Channels.Count], MaxGap, request.SampleTime);
        Array.Fill(values, double.NaN);
        var measured = values.ToArray();
        restarts = 0;
        var readers = files.SelectMany(file => file.StartPass()).ToArray();
        try
        {
            var (origin, step, lastRow) = (FirstStep(), 0L, Start);
            for (double next; double.IsFinite(next = NextTime(readers)); step++)
            {
                var startsOver = next - lastRow > maxGap + h;
                if (startsOver)
                {
                    (origin, step, lastRow) = (next, 0, next);
                    restarts++;
                }

                var time = origin + step * h;
                foreach (var (series, reader) in readers)
                {
                    series.Fill(reader, time, values, measured);
                }

                for (var channel = 0; channel < measured.Length; channel++)
                {
                    hasValue[channel] |= !double.IsNaN(measured[channel]);
                }

                lastRow = NextTime(readers) > next ? time : lastRow;
                yield return new LogStep(time, values, measured, startsOver);
            }

            Array.ForEach(readers, pair => pair.Reader.CountUnused());
        }
        finally
        {
            Array.ForEach(readers, pair => pair.Reader.Dispose());
        }
    }

    /// <summary>
    /// The same steps, read on another thread from now on. Until they have all been taken, only the times and
    /// <see cref="Departures"/> of the log may be asked for.
    /// </summary>
    public IEnumerable<LogStep> StepsReadAhead()
    {
        ahead?.Dispose();
        ahead = new ReadAhead(Steps(), request.Channels.Count);
        return ahead.Steps();
    }

    /// <summary>Whether any step had a value in a channel; known once <see cref="Steps"/> has been read to its end.</summary>
    public bool HasValues(int channel) => hasValue[channel];

    /// <summary>By agent from 0, the time of its last row in a table with an id column; infinite in any other log.</summary>
    public double[] Departures()
    {
        var times = new double[request.Agents];
        Array.Fill(times, double.PositiveInfinity);
        foreach (var agent in AllSeries.Where(series => series.Agent > 0).GroupBy(series => series.Agent))
        {
            times[agent.Key - 1] = agent.Max(series => series.Times.End);
        }

        return times;
    }

    public void Dispose()
    {
        ahead?.Dispose();
        ahead = null;
        files.ForEach(file => file.Dispose());
        foreach (var input in inputs.Values)
        {
            input.Dispose();
        }
    }

    private static double NextTime((Series Series, Resampler Reader)[] readers)
    {
        var time = double.PositiveInfinity;
        foreach (var (_, reader) in readers)
        {
            time = Math.Min(time, reader.NextTime);
        }

        return time;
    }

    /// <summary>The first row's time, unless the rows that follow show that it was early or late.</summary>
    private double FirstStep()
    {
        var (start, h) = (Start, request.SampleTime);
        var turns = AllSeries.MinBy(series => series.Times.Start)!.Times.FirstTimes.Select(time => 2 * (time - start) / h)
            .ToList();
        var (cos, sin) = (turns.Average(double.CosPi), turns.Average(double.SinPi));
        var shift = double.Atan2Pi(sin, cos) / 2;
        return double.Hypot(cos, sin) < 0.5 || Math.Abs(shift) < 1e-3 ? start : Math.Round((start + shift * h) / h * 50) * h / 50;
    }

    private void CheckOverlap()
    {
        if (files.Count == 0)
        {
            throw new InputException("no column of the log is named");
        }

        if (files.Find(file => Math.Max(-file.Start, file.End) > 1e13 * request.SampleTime) is { } huge)
        {
            throw new InputException(Invariant(
                $"{huge.Path}: a time of {huge.End:G4} s is too large to count steps in; give its unit with --time-unit"));
        }

        var ordered = files.OrderBy(file => file.Start).ToList();
        var latest = ordered[0];
        foreach (var file in ordered)
        {
            if (file.Start > latest.End)
            {
                throw new InputException(Invariant(
                    $"{file.Path}: starts at {file.Start:0.###} s, after {latest.Path} ends at ") +
                    Invariant($"{latest.End:0.###} s; the files must share a clock"));
            }

            latest = file.End > latest.End ? file : latest;
        }
    }

    private IEnumerable<LogNote> RestartNotes()
    {
        var gaps = Invariant($"{restarts} {(restarts == 1 ? "gap" : "gaps")} of more than {MaxGap} s");
        var text = $"{gaps} left without steps; the observers start over there";
        return restarts == 0 ? [] : [new LogNote(files[0].Path, "restarts", restarts, null, text)];
    }
}
