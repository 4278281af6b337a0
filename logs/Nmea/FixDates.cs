using EmbeddedObserver.Logs.Time;

namespace EmbeddedObserver.Logs.Nmea;

/// <summary>Puts fixes, which have a time of day, on the log's clock by the dates that some of them have.</summary>
internal static class FixDates
{
    private const double Day = 86400;

    /// <summary>A fix this close to the one before is on its day. After a longer pause, the next date tells the day.</summary>
    private const double LongestStep = 5;
    private const int MostWaiting = 500;

    /// <param name="fixes">Rows whose time is the time of day, in the order of the file.</param>
    /// <param name="origin">The log's first day.</param>
    public static IEnumerable<LogRow> OnClock(IEnumerable<(LogRow Row, DateOnly? Date)> fixes, LogOrigin origin)
    {
        var clock = new Timestamps(origin);
        var waiting = new List<LogRow>();
        var previous = double.NaN;
        foreach (var (fix, date) in fixes)
        {
            var follows = Math.Abs(Math.IEEERemainder(fix.Time - previous, Day)) <= LongestStep;
            previous = fix.Time;
            if (waiting.Count > 0 && (date is not null || !follows || waiting.Count == MostWaiting))
            {
                foreach (var row in waiting)
                {
                    var daysBefore = (int)Math.Round((row.Time - fix.Time) / Day);
                    yield return At(row, follows ? date?.AddDays(-daysBefore) : null);
                }

                waiting.Clear();
            }

            if (date is null && (!follows || waiting.Count > 0))
            {
                waiting.Add(fix with { Values = [.. fix.Values] });
            }
            else
            {
                yield return At(fix, date);
            }
        }

        foreach (var row in waiting)
        {
            yield return At(row, null);
        }

        LogRow At(LogRow row, DateOnly? date)
        {
            var time = date is { } day ? clock.OnDay(CalendarDay.Of(day), row.Time) : double.NaN;
            return row with { Time = double.IsNaN(time) ? clock.Unwrap(row.Time) : time };
        }
    }
}
