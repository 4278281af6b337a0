namespace EmbeddedObserver.Logs.Time;

/// <summary>
/// Gives each step the sample nearest to it, if there is one within half a step. A sample that is more than a tenth of a
/// step off is interpolated towards the next one on the step's other side. An input that is faster than the steps is averaged.
/// </summary>
internal sealed class Resampler : IDisposable
{
    private const double Jitter = 0.1;

    /// <summary>Keeps a row that lies exactly half way from falling to either side by rounding.</summary>
    private const double HalfStep = 0.5001;

    /// <summary>An input is faster than the steps when its rows are less than this share of a step apart.</summary>
    private const double Faster = 0.75;

    private readonly IEnumerator<LogRow> rows;
    private readonly LogTally tally;
    private readonly double step;
    private readonly double interval;
    private readonly double reach;
    private readonly List<Slot> window = [];
    private readonly Stack<Slot> spare = [];
    private bool hasMore = true;

    /// <summary>window[first..end] are the rows nearest to the present step.</summary>
    private int first, end;

    public Resampler(IEnumerable<LogRow> orderedRows, LogTally tally, double step, double interval)
    {
        (rows, this.tally, this.step, this.interval) = (orderedRows.GetEnumerator(), tally, step, interval);
        reach = Math.Max(5 * step, 1.5 * interval);
        Fetch();
    }

    /// <summary>The time of the first row that no step has had yet; infinite when there is none.</summary>
    public double NextTime => end < window.Count ? window[end].Time : double.PositiveInfinity;

    public void MoveTo(double time)
    {
        while (hasMore && window[^1].Time <= time + reach)
        {
            Fetch();
        }

        CountUnused();
        var old = 0;
        for (; old < end && window[old].Time < time - reach; old++)
        {
            spare.Push(window[old]);
        }

        window.RemoveRange(0, old);
        for (first = end -= old; end < window.Count && window[end].Time < time + HalfStep * step;)
        {
            end++;
        }
    }

    public double Sample(double time, int column, bool isHeld)
    {
        if (isHeld && interval < Faster * step && MeanOverStep(time, column) is { } mean)
        {
            return mean;
        }

        var nearest = -1;
        for (var i = first; i < end; i++)
        {
            if (!double.IsNaN(window[i].Values[column]) &&
                (nearest < 0 || Math.Abs(window[i].Time - time) < Math.Abs(window[nearest].Time - time)))
            {
                nearest = i;
            }
        }

        if (nearest < 0)
        {
            var holds = isHeld && first == end && first > 0 && time - window[first - 1].Time < 1.25 * interval;
            return holds ? window[first - 1].Values[column] : double.NaN;
        }

        var row = window[nearest];
        row.IsUsed[column] = true;
        return isHeld || Math.Abs(row.Time - time) <= Jitter * step ? row.Values[column] : Interpolate(time, column, nearest);
    }

    /// <summary>For a step between two rows of a slower log, the value on the straight line between them; else NaN.</summary>
    public double Between(double time, int column)
    {
        if (first < end || first == 0 || end == window.Count || window[end].Time - window[first - 1].Time > 1.5 * interval)
        {
            return double.NaN;
        }

        return OnLine(window[first - 1], window[end], time, column);
    }

    /// <summary>Counts the present step's rows that have a value which no step has used.</summary>
    public void CountUnused()
    {
        for (; first < end; first++)
        {
            if (window[first].HasUnusedValue)
            {
                tally.Add(Irregularity.Unused, window[first].Line);
            }
        }
    }

    public void Dispose() => rows.Dispose();

    private static double OnLine(Slot one, Slot other, double time, int column) =>
        double.Lerp(one.Values[column], other.Values[column], (time - one.Time) / (other.Time - one.Time));

    /// <summary>The mean of the rows from this step to the next; null unless the column is faster than the steps there.</summary>
    private double? MeanOverStep(double time, int column)
    {
        var from = time - (interval / 2);
        var until = from + step;
        var sum = 0.0;
        var count = 0;
        var earliest = double.NaN;
        var latest = double.NaN;
        for (var i = first; i < window.Count && window[i].Time < until; i++)
        {
            if (window[i].Time >= from && !double.IsNaN(window[i].Values[column]))
            {
                earliest = count++ == 0 ? window[i].Time : earliest;
                latest = window[i].Time;
                sum += window[i].Values[column];
            }
        }

        if (count < 2 || latest - earliest >= Faster * step * (count - 1))
        {
            return null;
        }

        for (var i = first; i < window.Count && window[i].Time < until; i++)
        {
            window[i].IsUsed[column] |= window[i].Time >= from;
        }

        tally.Add(Irregularity.Averaged, window[first].Line);
        return sum / count;
    }

    private double Interpolate(double time, int column, int nearest)
    {
        var (row, direction) = (window[nearest], Math.Sign(time - window[nearest].Time));
        for (var i = nearest + direction; i >= 0 && i < window.Count && Math.Abs(window[i].Time - time) <= reach; i += direction)
        {
            if (window[i] is var other && !double.IsNaN(other.Values[column]))
            {
                tally.Add(Irregularity.Interpolated, row.Line);
                return OnLine(row, other, time, column);
            }
        }

        return row.Values[column];
    }

    private void Fetch()
    {
        hasMore = rows.MoveNext();
        if (!hasMore)
        {
            return;
        }

        var row = rows.Current;
        if (window.Count > 0 && row.Time - window[^1].Time > 1.75 * Math.Max(step, interval))
        {
            tally.Add(Irregularity.Gap, row.Line);
        }

        var slot = spare.TryPop(out var used) ? used : new Slot(new double[row.Values.Length]);
        (slot.Time, slot.Line) = (row.Time, row.Line);
        Array.Clear(slot.IsUsed);
        row.Values.CopyTo(slot.Values, 0);
        window.Add(slot);
    }

    private sealed class Slot(double[] values)
    {
        public double[] Values => values;

        public double Time { get; set; }

        public long Line { get; set; }

        /// <summary>By column.</summary>
        public bool[] IsUsed { get; } = new bool[values.Length];

        public bool HasUnusedValue
        {
            get
            {
                for (var column = 0; column < values.Length; column++)
                {
                    if (!IsUsed[column] && !double.IsNaN(values[column]))
                    {
                        return true;
                    }
                }

                return false;
            }
        }
    }
}
