using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Time;

/// <summary>What a first pass over a file's times shows: their rate, their order, and which of them are wild.</summary>
internal sealed class TimeSurvey
{
    private const int RowsForRate = 2000;
    private const int MostStretches = 100_000;
    private const int MostWildRows = 10;

    /// <summary>Ascending stretches of time; a long pause lies between any two.</summary>
    private readonly List<Stretch> stretches = [];

    /// <param name="path">The file, for messages.</param>
    /// <param name="rows">In the file's order. They are read twice, and their values are not used.</param>
    /// <param name="sampleTime">A few rows are wild only if they lie more than 100 of these, and a minute, from the rest.</param>
    public TimeSurvey(string path, Func<IEnumerable<LogRow>> rows, double sampleTime)
    {
        var firstRows = rows().Take(RowsForRate).Select(row => row.Time).Order().ToList();
        if (firstRows.Count == 0)
        {
            throw new InputException($"{path}: has no rows of data");
        }

        var pause = Math.Max(60, 100 * Math.Max(MedianInterval(firstRows) ?? 0, sampleTime));
        var earliest = new PriorityQueue<double, double>(Enumerable.Repeat((double.MaxValue, double.MinValue), RowsForRate));
        var previous = double.NegativeInfinity;
        foreach (var row in rows())
        {
            IsOrdered &= row.Time >= previous;
            previous = row.Time;
            Add(row.Time, pause);
            earliest.EnqueueDequeue(row.Time, -row.Time);
            if (stretches.Count > MostStretches)
            {
                throw InputException.At(path, row.Line, "the times are scattered, with no steady rate; is this the time column?");
            }
        }

        var longest = stretches.Max(stretch => stretch.Rows);
        stretches.RemoveAll(stretch => stretch.Rows <= MostWildRows && 3 * stretch.Rows <= longest);
        var times = earliest.UnorderedItems.Select(item => item.Element).Where(time => !IsWild(time)).Order().ToList();
        Interval = MedianInterval(times);
        FirstTimes = [.. times.Where(time => time <= stretches[0].To).DefaultIfEmpty(Start)];
    }

    /// <summary>The earliest times, up to the first long pause.</summary>
    public IReadOnlyList<double> FirstTimes { get; }

    /// <summary>The median time from one row to the next; null if all have one time.</summary>
    public double? Interval { get; }

    public bool IsOrdered { get; } = true;

    public double Start => stretches[0].From;

    public double End => stretches[^1].To;

    /// <summary>Whether a time is one of a few that lie far from all the others.</summary>
    public bool IsWild(double time) =>
        FirstEndingFrom(time) is var index && (index == stretches.Count || time < stretches[index].From);

    private static double? MedianInterval(List<double> times) =>
        times.Zip(times.Skip(1), (a, b) => b - a).Where(interval => interval > 0).Order().ToList() is [_, ..] intervals
            ? intervals[(intervals.Count - 1) / 2]
            : null;

    private void Add(double time, double pause)
    {
        var index = FirstEndingFrom(time - pause);
        if (index == stretches.Count || time < stretches[index].From - pause)
        {
            stretches.Insert(index, new Stretch(time, time, 1));
            return;
        }

        stretches[index] = stretches[index].Join(new Stretch(time, time, 1));
        if (index + 1 < stretches.Count && stretches[index + 1].From - time <= pause)
        {
            stretches[index] = stretches[index].Join(stretches[index + 1]);
            stretches.RemoveAt(index + 1);
        }
    }

    private int FirstEndingFrom(double time)
    {
        var (low, high) = (0, stretches.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = stretches[middle].To < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private readonly record struct Stretch(double From, double To, long Rows)
    {
        public Stretch Join(Stretch other) => new(Math.Min(From, other.From), Math.Max(To, other.To), Rows + other.Rows);
    }
}
