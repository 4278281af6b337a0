using System.Buffers;
using System.Globalization;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Time;

/// <summary>Reads one pass of clock, ISO and GPS times as seconds since the midnight (UTC) before the log's first.</summary>
internal sealed class Timestamps(LogOrigin origin)
{
    private const double Day = 86400;
    private const double Hour = 3600;

    private static readonly SearchValues<char> ClockLetters = SearchValues.Create("0123456789:.,");
    private static readonly string[] OffsetForms = [@"hh\:mm", "hhmm", "hh"];

    private string dateText = "";
    private CalendarDay date;
    private double? previous;
    private double? gpsOffset;

    public bool TryParse(ReadOnlySpan<char> cell, out double seconds)
    {
        seconds = 0;

        // A stopwatch that has run for a thousand minutes looks like a GPS time, so the first cell decides.
        if ((previous is null || gpsOffset is not null) && GpsTime.TryParse(cell, out var week, out var ofWeek) &&
            (gpsOffset is not null || GpsTime.IsUnmistakable(week, ofWeek)))
        {
            seconds = InGpsWeek(week, ofWeek);
            return !double.IsNaN(seconds);
        }

        var colon = cell.IndexOf(':');
        if (colon < 1)
        {
            return false;
        }

        var start = cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        var end = cell[start..].IndexOfAnyExcept(ClockLetters) is >= 0 and var length ? start + length : cell.Length;
        if (!TryParseClock(cell[start..end], out var clock, out var period) || !TryApplySuffix(cell[end..].Trim(), ref clock))
        {
            return false;
        }

        if (start == 0)
        {
            seconds = Unwrap(clock, period);
            return true;
        }

        if (cell[..start].TrimEnd("Tt _,") is var text && !text.SequenceEqual(dateText))
        {
            date = CalendarDay.Parse(dateText = text.ToString());
        }

        seconds = date == default ? double.NaN : OnDay(date, clock);
        return !double.IsNaN(seconds);
    }

    /// <summary>A time of day in UTC, on a known date; NaN if that date cannot be compared with the log's first.</summary>
    public double OnDay(CalendarDay day, double clock)
    {
        clock += origin.AheadOfUtc;

        // An offset can move the first instant into another day than the one that its text names.
        return SinceOrigin(day, clock, firstDay: (int)Math.Floor(clock / Day));
    }

    /// <summary>A GPS time. If it is the log's first time, the log counts GPS seconds from the start of that week.</summary>
    public double InGpsWeek(int week, double seconds)
    {
        var start = GpsTime.StartOf(week);
        var leapSeconds = GpsTime.AheadOfUtc(start);
        if (origin.TimeOfDay is null)
        {
            origin.AheadOfUtc = leapSeconds;
        }

        // GPS time runs on evenly through a leap second, so the offset between the clocks is settled once.
        gpsOffset ??= origin.AheadOfUtc - leapSeconds;
        return SinceOrigin(CalendarDay.Of(start), seconds + gpsOffset.Value, firstDay: 0);
    }

    /// <summary>Carries a clock without a date across midnight, or across the hour for one that shows only minutes.</summary>
    public double Unwrap(double clock, double period = Day)
    {
        clock += origin.AheadOfUtc;
        var last = previous ?? (origin.TimeOfDay ??= clock);
        var turns = Math.Floor(last / period);
        var jump = clock + turns * period - last;
        previous = clock + (turns + (jump < -0.75 * period ? 1 : jump > 0.75 * period ? -1 : 0)) * period;
        return previous.Value;
    }

    private double SinceOrigin(CalendarDay day, double clock, int firstDay)
    {
        // After a file without dates, the first date is taken to be the day that brings the two files closest.
        origin.Day ??= day.AddDays(origin.TimeOfDay is { } first ? (int)Math.Round((clock - first) / Day) : firstDay);
        if (day.Since(origin.Day.Value) is not { } days)
        {
            return double.NaN;
        }

        previous = days * Day + clock;
        origin.TimeOfDay ??= previous;
        return previous.Value;
    }

    /// <summary>h:mm, h:mm:ss with an optional fraction, or the mm:ss.f to which a spreadsheet shortens it.</summary>
    private static bool TryParseClock(ReadOnlySpan<char> text, out double clock, out double period)
    {
        (clock, period) = (0, Day);
        Span<Range> parts = stackalloc Range[5];
        var count = text.Split(parts, ':');
        for (var i = 0; i < count; i++)
        {
            var part = text[parts[i]];
            if (!NumberText.TryParse(part, part.Contains(',') ? ',' : '.', out var value) || !(value < (i == 0 ? 1e6 : 61)))
            {
                return false;
            }

            clock = 60 * clock + value;
        }

        if (count == 2)
        {
            (clock, period) = text.ContainsAny('.', ',') ? (clock, Hour) : (60 * clock, Day);
        }

        return count is 2 or 3;
    }

    private static bool TryApplySuffix(ReadOnlySpan<char> suffix, ref double clock)
    {
        if (suffix is ['A' or 'a' or 'P' or 'p', 'M' or 'm', ..])
        {
            clock = clock % (12 * Hour) + (suffix[0] is 'P' or 'p' ? 12 * Hour : 0);
            suffix = suffix[2..].Trim();
        }

        suffix = suffix is ['U', 'T', 'C', ..] or ['G', 'M', 'T', ..] ? suffix[3..] : suffix;
        if (suffix is not ['+' or '-', ..])
        {
            return suffix is [] or ['Z' or 'z'];
        }

        var isOffset = TimeSpan.TryParseExact(suffix[1..], OffsetForms, CultureInfo.InvariantCulture, out var offset);
        clock -= suffix[0] == '+' ? offset.TotalSeconds : -offset.TotalSeconds;
        return isOffset;
    }
}
