namespace EmbeddedObserver.Logs.Time;

/// <summary>Makes one row of those that share a time.</summary>
internal static class RowMerger
{
    /// <summary>
    /// Rows of one time fill each other's empty cells. Where they differ, the one that stands in sequence wins.
    /// </summary>
    public static IEnumerable<LogRow> OnePerTime(IEnumerable<LogRow> rows, string path, LogTally tally)
    {
        var (merged, previousPlace, clashes) = (new LogRow(double.NaN, 0, []), 0L, new ClockClashes(path));
        foreach (var row in rows)
        {
            var differs = Differ(row.Values, merged.Values);
            clashes.Add(merged, row, differs);
            if (row.Time == merged.Time)
            {
                var wins = Math.Abs(row.Place - previousPlace) < Math.Abs(merged.Place - previousPlace);
                Merge(row.Values, merged.Values, wins);
                tally.Add(differs ? Irregularity.Conflict : Irregularity.SameTime, wins ? merged.Line : row.Line);
                merged = wins ? merged with { Line = row.Line, Place = row.Place } : merged;
                continue;
            }

            if (merged.Line > 0)
            {
                yield return merged;
            }

            previousPlace = merged.Place;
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
