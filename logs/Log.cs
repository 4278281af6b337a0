using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Time;
using static System.FormattableString;

namespace EmbeddedObserver.Logs;

/// <summary>Recorded samples from one file or several, streamed onto evenly spaced steps.</summary>
internal sealed class Log : IDisposable
{
    private const double DefaultMaxGap = 600;

    private readonly LogRequest request;
    private readonly List<LogText> texts = [];
    private readonly List<LogFile> files = [];
    private long restarts;

    private Log(LogRequest request) => this.request = request;

    /// <summary>The time of the first row, in seconds.</summary>
    public double Start => files.Min(file => file.Times.Start);

    /// <summary>The time of the last row, in seconds.</summary>
    public double End => files.Max(file => file.Times.End);

    /// <summary>What was skipped, moved or assumed; complete once <see cref="Steps"/> has been read to its end.</summary>
    public IReadOnlyList<LogNote> Notes => [.. files.SelectMany(file => file.Notes), .. RestartNotes()];

    /// <summary>Whether the values of a step can differ from those that were measured.</summary>
    public bool IsFilledIn => files.Exists(file => file.IsFilledIn);

    private double MaxGap =>
        request.MaxGap ?? Math.Max(DefaultMaxGap, 100 * Math.Max(request.SampleTime, files.Max(file => file.Times.Interval)));

    /// <summary>Finds the columns and surveys the times, so that most faults show before the first step.</summary>
    public static Log Open(LogRequest request)
    {
        var log = new Log(request);
        try
        {
            var origin = new LogOrigin { Frame = request.Frame };
            var named = Enumerable.Range(0, request.Channels.Count).Where(i => request.Channels[i].Column is not null);
            foreach (var channels in named.GroupBy(i => request.Channels[i].Path))
            {
                log.texts.Add(
                    new LogText(channels.Key, channels.Select(i => request.Channels[i].Column!).Prepend(request.TimeColumn)));
                log.files.Add(new LogFile(log.texts[^1], [.. channels], request, origin));
            }

            log.CheckOverlap();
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
        var readers = files.ConvertAll(file => file.Start());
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
                for (var i = 0; i < files.Count; i++)
                {
                    files[i].Fill(readers[i], time, values, measured);
                }

                lastRow = NextTime(readers) > next ? time : lastRow;
                yield return new LogStep(time, values, measured, startsOver);
            }

            readers.ForEach(reader => reader.CountUnused());
        }
        finally
        {
            readers.ForEach(reader => reader.Dispose());
        }
    }

    public void Dispose() => texts.ForEach(text => text.Dispose());

    private static double NextTime(List<Resampler> readers)
    {
        var time = double.PositiveInfinity;
        foreach (var reader in readers)
        {
            time = Math.Min(time, reader.NextTime);
        }

        return time;
    }

    /// <summary>The first row's time, unless the rows that follow show that it was early or late.</summary>
    private double FirstStep()
    {
        var (start, h) = (Start, request.SampleTime);
        var turns = files.MinBy(file => file.Times.Start)!.Times.FirstTimes.Select(time => 2 * (time - start) / h).ToList();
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

        if (files.Find(file => Math.Max(-file.Times.Start, file.Times.End) > 1e13 * request.SampleTime) is { } huge)
        {
            throw new InputException(Invariant(
                $"{huge.Path}: a time of {huge.Times.End:G4} s is too large to count steps in; give its unit with --time-unit"));
        }

        var ordered = files.OrderBy(file => file.Times.Start).ToList();
        var latest = ordered[0];
        foreach (var file in ordered)
        {
            if (file.Times.Start > latest.Times.End)
            {
                throw new InputException(Invariant(
                    $"{file.Path}: starts at {file.Times.Start:0.###} s, after {latest.Path} ends at ") +
                    Invariant($"{latest.Times.End:0.###} s; the files must share a clock"));
            }

            latest = file.Times.End > latest.Times.End ? file : latest;
        }
    }

    private IEnumerable<LogNote> RestartNotes()
    {
        var gaps = Invariant($"{restarts} {(restarts == 1 ? "gap" : "gaps")} of more than {MaxGap} s");
        var text = $"{gaps} left without steps; the observers start over there";
        return restarts == 0 ? [] : [new LogNote(files[0].Path, "restarts", restarts, null, text)];
    }
}
