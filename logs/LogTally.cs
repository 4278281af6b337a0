namespace EmbeddedObserver.Logs;

/// <summary>Counts a file's irregularities during one pass over it.</summary>
internal sealed class LogTally(string file)
{
    private readonly Dictionary<Irregularity, (long Count, long FirstLine)> counts = new(ReferenceEqualityComparer.Instance);
    private readonly List<LogNote> remarks = [];

    public IEnumerable<LogNote> Notes => counts.OrderBy(entry => entry.Value.FirstLine).Select(entry =>
    {
        var (what, (count, line)) = entry;
        return new LogNote(file, what.Kind, count, line, $"{count} {(count == 1 ? what.One : what.Many)} {what.Outcome}");
    }).Concat(remarks);

    public (long Count, long FirstLine) this[Irregularity what] => counts.GetValueOrDefault(what);

    /// <summary>Notes something about the pass as a whole.</summary>
    public void Remark(string kind, string text) => remarks.Add(new LogNote(file, kind, 1, null, text));

    public void Add(Irregularity what, long line, long count = 1) =>
        counts[what] = counts.TryGetValue(what, out var seen)
            ? (seen.Count + count, Math.Min(seen.FirstLine, line))
            : (count, line);
}
