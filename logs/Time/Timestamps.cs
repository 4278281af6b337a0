using System.Buffers;
using System.Globalization;

namespace EmbeddedObserver.Logs.Time;

/// <summary>Reads one pass of clock and ISO timestamps as seconds since the midnight (UTC) before the log's first one.</summary>
internal sealed class Timestamps(LogOrigin origin)
{
    private const double Day = 86400;
    private const double Hour = 3600;

    private static readonly SearchValues<char> ClockLetters = SearchValues.Create("0123456789:.,");
    private static readonly string[] OffsetForms = [@"hh\:mm", "hhmm", "hh"];

    private string dateText = "";
    private CalendarDay date;
    private double? previous;

    public bool TryParse(ReadOnlySpan<char> cell, out double seconds)
    {
        seconds = 0;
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

        if (date == default)
        {
            return false;
        }

        // An offset can move the first instant into another day than the one that its text names.
        var carry = (int)Math.Floor(clock / Day);
        var days = date.Since(origin.Day ??= new CalendarDay(date.DayFirst + carry, date.MonthFirst + carry));
        seconds = days.GetValueOrDefault() * Day + clock;
        origin.TimeOfDay ??= seconds;
        return days is not null;
    }

    /// <summary>Carries a clock without a date across midnight, or across the hour for one that shows only minutes.</summary>
    public double Unwrap(double clock, double period = Day)
    {
        var last = previous ?? (origin.TimeOfDay ??= clock);
        var turns = Math.Floor(last / period);
        var jump = clock + turns * period - last;
        previous = clock + (turns + (jump < -0.75 * period ? 1 : jump > 0.75 * period ? -1 : 0)) * period;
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
