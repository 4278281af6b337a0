namespace EmbeddedObserver.Logs.Time;

/// <summary>
/// Puts a file's rows in time order, one per time. It holds back only the rows that a later one must still pass.
/// </summary>
internal sealed class RowSorter(string path, ILogSource source, TimeSurvey survey)
{
    private const int BlockRows = 1024;

    public IEnumerable<LogRow> Rows(LogTally tally) =>
        MergeEqualTimes(survey.IsOrdered ? Tame(tally, false) : Sorted(tally), tally);

    private IEnumerable<LogRow> Tame(LogTally tally, bool timesOnly)
    {
        foreach (var row in source.Rows(tally, timesOnly).TakeWhile(row => row.Line <= survey.LastLine))
        {
            if (survey.IsWild(row.Time))
            {
                tally.Add(Irregularity.WildTime, row.Line);
                continue;
            }

            yield return row;
        }
    }

    private IEnumerable<LogRow> Sorted(LogTally tally)
    {
        // earliest[b] is the earliest time in block b or any later one, so whatever is before it can go.
        var earliest = Tame(new LogTally(path), timesOnly: true).Select(row => row.Time).Chunk(BlockRows).Select(Enumerable.Min)
            .ToList();
        for (var block = earliest.Count - 2; block >= 0; block--)
        {
            earliest[block] = Math.Min(earliest[block], earliest[block + 1]);
        }

        var waiting = new PriorityQueue<LogRow, (double Time, long Line)>();
        var (count, previous) = (0L, double.NegativeInfinity);
        foreach (var row in Tame(tally, timesOnly: false))
        {
            if (row.Time < previous)
            {
                tally.Add(Irregularity.OutOfOrder, row.Line);
            }

            previous = row.Time;
            waiting.Enqueue(row with { Values = [.. row.Values] }, (row.Time, row.Line));
            var safe = earliest[(int)Math.Min(count++ / BlockRows, earliest.Count - 1)];
            while (waiting.TryPeek(out var first, out _) && first.Time < safe)
            {
                yield return waiting.Dequeue();
            }
        }

        while (waiting.Count > 0)
        {
            yield return waiting.Dequeue();
        }
    }

    /// <summary>
    /// Rows of one time fill each other's empty cells. Where they differ, the one that stands in sequence wins.
    /// </summary>
    private IEnumerable<LogRow> MergeEqualTimes(IEnumerable<LogRow> rows, LogTally tally)
    {
        var (merged, previousLine, clashes) = (new LogRow(double.NaN, 0, []), 0L, new ClockClashes(path));
        foreach (var row in rows)
        {
            var differs = Differ(row.Values, merged.Values);
            clashes.Add(merged, row, differs);
            if (row.Time == merged.Time)
            {
                var wins = Math.Abs(row.Line - previousLine) < Math.Abs(merged.Line - previousLine);
                Merge(row.Values, merged.Values, wins);
                tally.Add(differs ? Irregularity.Conflict : Irregularity.SameTime, wins ? merged.Line : row.Line);
                merged = wins ? merged with { Line = row.Line } : merged;
                continue;
            }

            if (merged.Line > 0)
            {
                yield return merged;
            }

            previousLine = merged.Line;
            merged = row with { Values = merged.Line == 0 ? new double[row.Values.Length] : merged.Values };
            row.Values.CopyTo(merged.Values, 0);
        }

        clashes.Check(tally[Irregularity.OutOfOrder].Count);
        yield return merged;
    }

    private static bool Differ(double[] one, double[] other)
    {
        for (var i = 0; i < other.Length; i++)
        {
            if (one[i] < other[i] || one[i] > other[i])
            {
                return true;
            }
        }

        return false;
    }

    private static void Merge(double[] from, double[] into, bool overwrite)
    {
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = !double.IsNaN(from[i]) && (overwrite || double.IsNaN(into[i])) ? from[i] : into[i];
        }
    }
}
