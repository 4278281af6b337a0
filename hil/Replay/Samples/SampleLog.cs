using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>All files of a log map as one stream of samples in order of time. Memory does not grow with their length.</summary>
internal sealed class SampleLog : IDisposable
{
    private const double DefaultMaxGap = 600;

    /// <summary>Beyond this a step's number and its fraction no longer fit into one double.</summary>
    private const double MostSteps = 1e13;

    private readonly List<SampleFile> files = [];

    private SampleLog(LogMap map) => Map = map;

    public LogMap Map { get; }

    public Roster Roster { get; private set; } = null!;

    public KalmanSpec Spec => Roster.Spec;

    /// <summary>The time of the first row of a file with samples, in seconds.</summary>
    public double Start { get; private set; }

    /// <summary>The time of the last such row.</summary>
    public double End { get; private set; }

    /// <summary>What has been taken off every time, which is less than a step.</summary>
    public double Phase { get; private set; }

    /// <inheritdoc cref="LogMap.StartStd"/>
    public IReadOnlyList<double>? StartStd { get; private init; }

    /// <summary>The longest time without rows that is stepped through.</summary>
    public double MaxGap { get; private set; }

    /// <summary>The usual time between the rows of the slowest file of true states.</summary>
    public double TruthInterval { get; private set; }

    /// <summary>What was skipped or assumed; complete once the samples have been read to their end.</summary>
    public IEnumerable<LogNote> Notes => Roster.Notes.Concat(files.SelectMany(file => file.Notes)).Distinct();

    /// <summary>Finds the columns and surveys the times, so that most faults show before the first step.</summary>
    public static SampleLog Open(LogMap map, ReplayOptions options, bool isForFixedGains = false)
    {
        var spec = map.Spec;
        var log = new SampleLog(map) { StartStd = isForFixedGains ? null : map.StartStd };
        try
        {
            var origin = new LogOrigin { Frame = options.Frame };
            log.files.AddRange(map.SampleTables.Select(table => new SampleTable(table, spec, origin)));
            foreach (var feeds in map.Feeds.GroupBy(feed => feed.File))
            {
                var file = new FeedFile(feeds.Key, feeds, origin);
                log.files.Add(file);
                file.CheckPatterns();
                file.Table.CheckTimeUnit(PaceOf(spec, file));
            }

            if (isForFixedGains)
            {
                log.PutFirstRowOnAStep(spec.SampleTime);
            }

            log.Survey(spec, options);
            return log;
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    public long UnknownOthers(int sensor) => files.Sum(file => file.UnknownOthers(sensor));

    /// <summary>Samples, inputs and truths. Those of one time come in the order of their files.</summary>
    public IEnumerable<LoggedSample> ByTime()
    {
        var readers = files.ConvertAll(file => file.Samples(Roster).GetEnumerator());
        try
        {
            var next = new PriorityQueue<int, (double Time, int File)>();
            foreach (var (file, reader) in readers.Index().Where(entry => entry.Item.MoveNext()))
            {
                next.Enqueue(file, (reader.Current.Time, file));
            }

            while (next.TryDequeue(out var file, out _))
            {
                yield return readers[file].Current;
                if (readers[file].MoveNext())
                {
                    next.Enqueue(file, (readers[file].Current.Time, file));
                }
            }
        }
        finally
        {
            readers.ForEach(reader => reader.Dispose());
        }
    }

    public void Dispose() => files.ForEach(file => file.Dispose());

    /// <summary>The step by which a file's time unit is judged. A sensor that the spec calls slow may have rare rows.</summary>
    private static double PaceOf(KalmanSpec spec, FeedFile file) => file.Feeds.Where(feed => feed.Sensor >= 0)
        .Select(feed => 0.2 / spec.Sensors[feed.Sensor].Rate).Append(spec.SampleTime).Max();

    /// <summary>Fixed gains take samples only at their steps, and as they were taken.</summary>
    private void PutFirstRowOnAStep(double sampleTime)
    {
        var start = files.Where(file => file.HasSamples).Select(file => file.Start).DefaultIfEmpty().Min();
        var first = StepTime.FromSeconds(start, sampleTime);
        Phase = new StepTime(0, first.Fraction).ToSeconds(sampleTime);
        foreach (var file in files)
        {
            file.TimeOffset -= Phase;
            file.HeedsArrivals = false;
        }
    }

    private void Survey(KalmanSpec spec, ReplayOptions options)
    {
        var sampled = files.FindAll(file => file.HasSamples);
        if (sampled.Count == 0)
        {
            throw new InputException($"{Map.Name}: no column of the log is named");
        }

        if (files.Find(file => Math.Max(-file.Start, file.End) > MostSteps * spec.SampleTime) is { } huge)
        {
            throw new InputException(Invariant(
                $"{huge.Table.Path}: a time of {huge.End:G4} s is too large to count steps in; give its unit with --time-unit"));
        }

        Start = sampled.Min(file => file.Start);
        End = sampled.Max(file => file.End);
        MaxGap = options.MaxGap
            ?? Math.Max(DefaultMaxGap, 100 * sampled.Select(file => file.Table.Interval).Append(spec.SampleTime).Max());
        TruthInterval = files.OfType<FeedFile>().Where(file => file.Feeds.Any(feed => feed.IsTruth))
            .Select(file => file.Table.Interval).DefaultIfEmpty().Max();

        // The agents of an open fleet need not meet, but files far apart are on different clocks.
        CheckOverlap(slack: spec.IsOpen ? MaxGap : files.Select(file => file.Table.Interval).Append(spec.SampleTime).Max());
        Roster = new Roster(spec, files.SelectMany(file => file.Ids()).Distinct(), Map.Name);
    }

    private void CheckOverlap(double slack)
    {
        var ordered = files.OrderBy(file => file.Start).ToList();
        var latest = ordered[0];
        foreach (var file in ordered)
        {
            if (file.Start > latest.End + slack)
            {
                throw new InputException(
                    Invariant($"{file.Table.Path}: starts at {file.Start:0.###} s, after {latest.Table.Path} ends at ") +
                    Invariant($"{latest.End:0.###} s; the files must share a clock, for which a log map has time_offset"));
            }

            latest = file.End > latest.End ? file : latest;
        }
    }
}
