using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>One file or sheet, read as samples. It may be read again, but not twice at once.</summary>
internal abstract class SampleFile(MappedFile file) : IDisposable
{
    private const int MostIdsListed = 8;

    private readonly OrderedDictionary<string, Tally> tallies = [];
    private readonly Dictionary<int, long> unknownOthers = [];

    public MappedFile File => file;

    public abstract LogTable Table { get; }

    /// <summary>False for a file with nothing but true states.</summary>
    public abstract bool HasSamples { get; }

    /// <summary>What is added to the times in the file.</summary>
    public double TimeOffset { get; set; } = file.TimeOffset;

    /// <summary>Whether a sample arrives when the file says, or at once.</summary>
    public bool HeedsArrivals { get; set; } = true;

    public double Start => Table.Start + TimeOffset;

    public double End => Table.End + TimeOffset;

    /// <summary>What was skipped or assumed in the last pass.</summary>
    public virtual IEnumerable<LogNote> Notes =>
        Table.Notes.Concat(tallies.Select(tally => tally.Value.Note(Table.Path, tally.Key)));

    /// <summary>The text column of the agents' ids, where they are yet to be given numbers; otherwise −1.</summary>
    protected abstract int IdColumn { get; }

    /// <summary>How many of a sensor's samples the last pass left out, as they were of nothing that the spec knows.</summary>
    public long UnknownOthers(int sensor) => unknownOthers.GetValueOrDefault(sensor);

    /// <summary>The distinct ids that stand for agents.</summary>
    public IEnumerable<string> Ids() =>
        IdColumn < 0 ? [] : Table.Rows().Select(row => Table.Text(row, IdColumn)).OfType<string>().Distinct();

    /// <summary>In order of time.</summary>
    public IEnumerable<LoggedSample> Samples(Roster roster)
    {
        tallies.Clear();
        unknownOthers.Clear();
        var samples = new List<LoggedSample>();
        foreach (var row in Table.RowsByTime())
        {
            samples.Clear();
            Read(row with { Time = row.Time + TimeOffset }, roster, samples);
            if (HasSamples && !samples.Exists(sample => sample.Header.Sensor != Feed.Truth))
            {
                samples.Add(LoggedSample.Empty(row.Time + TimeOffset));
            }

            foreach (var sample in samples)
            {
                yield return sample;
            }
        }
    }

    public void Dispose() => Table.Dispose();

    /// <summary>Adds the samples of one row.</summary>
    protected abstract void Read(LogRow row, Roster roster, List<LoggedSample> samples);

    protected double ArrivalOf(LogRow row, int column)
    {
        var arrival = column < 0 || !HeedsArrivals ? double.NaN : row.Values[column] + TimeOffset;
        if (arrival < row.Time - 1e-6)
        {
            Count("early_arrivals", "arrived before being taken, and count as on time", row, null);
        }

        return arrival > row.Time ? arrival : row.Time;
    }

    protected void CountUnknownOther(int sensor, LogRow row, string id)
    {
        unknownOthers[sensor] = UnknownOthers(sensor) + 1;
        Count("unknown_ids", "left out, as the id seen is neither another agent's nor a landmark's", row, id);
    }

    /// <param name="kind">The note's name for scripts.</param>
    /// <param name="text">What continues "12 rows".</param>
    /// <param name="row">One more of them.</param>
    /// <param name="id">To be listed, if it is among the first.</param>
    protected void Count(string kind, string text, LogRow row, string? id)
    {
        if (!tallies.TryGetValue(kind, out var tally))
        {
            tallies[kind] = tally = new Tally(text, row.Line);
        }

        tally.Count++;
        if (id is not null && tally.Ids.Count <= MostIdsListed && !tally.Ids.Contains(id))
        {
            tally.Ids.Add(id);
        }
    }

    private sealed class Tally(string text, long firstLine)
    {
        public long Count { get; set; }

        public List<string> Ids { get; } = [];

        public LogNote Note(string path, string kind)
        {
            var listed = Ids.Take(MostIdsListed).Select(id => $"'{Entry.Shorten(id, 30)}'");
            var ids = Ids.Count == 0 ? "" : $": {string.Join(", ", listed)}{(Ids.Count > MostIdsListed ? " and more" : "")}";
            return new LogNote(path, kind, Count, firstLine, $"{Count} {(Count == 1 ? "row" : "rows")} {text}{ids}");
        }
    }
}
