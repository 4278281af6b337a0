using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Time;

/// <summary>
/// Puts rows in time order and leaves out the wild ones. Rows of one time keep their order. An ordered file streams through;
/// another is sorted in runs of a few megabytes, which are set aside and then merged.
/// </summary>
internal static class RowSorter
{
    private const int RunNumbers = 1 << 19;

    public static IEnumerable<LogRow> ByTime(IEnumerable<LogRow> rows, TimeSurvey survey, string path, LogTally tally) =>
        survey.IsOrdered ? WithoutWild(rows, survey, tally) : Sorted(WithoutWild(rows, survey, tally), path);

    private static IEnumerable<LogRow> WithoutWild(IEnumerable<LogRow> rows, TimeSurvey survey, LogTally tally)
    {
        var (place, previous) = (0L, double.NegativeInfinity);
        foreach (var row in rows)
        {
            if (survey.IsWild(row.Time))
            {
                tally.Add(Irregularity.WildTime, row.Line);
                continue;
            }

            if (row.Time < previous)
            {
                tally.Add(Irregularity.OutOfOrder, row.Line);
            }

            previous = row.Time;
            yield return row with { Place = ++place };
        }
    }

    private static IEnumerable<LogRow> Sorted(IEnumerable<LogRow> rows, string path)
    {
        using var spool = new Spool(path);
        var runs = new PriorityQueue<IEnumerator<LogRow>, (double Time, long Place)>();
        foreach (var run in Runs(rows, spool))
        {
            Advance(run.Rows().GetEnumerator());
        }

        while (runs.TryDequeue(out var earliest, out _))
        {
            yield return earliest.Current;
            Advance(earliest);
        }

        void Advance(IEnumerator<LogRow> run)
        {
            if (run.MoveNext())
            {
                runs.Enqueue(run, (run.Current.Time, run.Current.Place));
            }
        }
    }

    private static List<StoredRows> Runs(IEnumerable<LogRow> rows, Spool spool)
    {
        var runs = new List<StoredRows>();
        var order = new List<(double Time, int At)>();
        var (numbers, width) = (Array.Empty<double>(), 0);
        foreach (var row in rows)
        {
            width = StoredRows.Prefix + row.Values.Length;
            var at = order.Count * width;
            if (at + width > numbers.Length)
            {
                Array.Resize(ref numbers, Math.Min(2 * at, RunNumbers) + width);
            }

            StoredRows.Pack(row, row.Values, numbers.AsSpan(at));
            order.Add((row.Time, at));
            if (at + width >= RunNumbers)
            {
                StoreRun();
            }
        }

        if (order.Count > 0)
        {
            StoreRun();
        }

        return runs;

        void StoreRun()
        {
            order.Sort();
            runs.Add(new StoredRows(spool, width - StoredRows.Prefix));
            foreach (var (_, at) in order)
            {
                runs[^1].AddPacked(numbers.AsSpan(at, width));
            }

            order.Clear();
        }
    }
}
