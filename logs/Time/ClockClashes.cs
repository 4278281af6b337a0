using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Time;

/// <summary>
/// Watches a file's sorted rows for a time column that cannot order them: one too coarse, or one that starts again.
/// </summary>
internal sealed class ClockClashes(string path)
{
    private const int NearbyRows = 20;

    private long rows;
    private Clashes nearby, distant;

    /// <param name="previous">The row before in time.</param>
    /// <param name="row">The next one.</param>
    /// <param name="differs">Whether some column has a different value in each.</param>
    public void Add(LogRow previous, LogRow row, bool differs)
    {
        rows++;
        if (differs && Math.Abs(row.Place - previous.Place) > NearbyRows)
        {
            distant = distant.With(previous, row);
        }
        else if (differs && row.Time == previous.Time)
        {
            nearby = nearby.With(previous, row);
        }
    }

    /// <param name="jumpsBack">
    /// How often the file went back in time. Each jump explains a few rows that meet from far apart.
    /// </param>
    public void Check(long jumpsBack)
    {
        if (distant.Count > 10 + 4 * jumpsBack)
        {
            throw InputException.At(
                path, distant.Later, $"goes back to the time of line {distant.Earlier} and runs on from there " +
                "with other values; if the clock was set or a second run begins, split the file there; " +
                "if another vehicle's rows begin, name the column that tells them apart with --id");
        }

        if (nearby.Count > rows / 5 + 2)
        {
            throw InputException.At(path, nearby.Later, $"has the time of line {nearby.Earlier} but other values, as do " +
                $"{nearby.Count - 1} more rows; the time column is too coarse, or each vehicle has rows of its own " +
                "(then name the column that tells them apart with --id)");
        }
    }

    /// <summary>How many there were, and the lines of the first.</summary>
    private readonly record struct Clashes(long Count, long Earlier, long Later)
    {
        public Clashes With(LogRow one, LogRow other) =>
            Count > 0 ? this with { Count = Count + 1 } : new(1, Math.Min(one.Line, other.Line), Math.Max(one.Line, other.Line));
    }
}
