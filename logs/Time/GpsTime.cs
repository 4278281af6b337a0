using System.Globalization;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Time;

/// <summary>Time as GNSS receivers count it: weeks since 6 January 1980, and seconds of the week, without leap seconds.</summary>
internal static class GpsTime
{
    public const double SecondsPerWeek = 7 * 86400;
    public const int LastWeek = 9999;

    /// <summary>The days from which GPS time was 14, 15, … seconds ahead of UTC, by the IERS's Bulletin C.</summary>
    private static readonly DateOnly[] Leaps =
        [new(2006, 1, 1), new(2009, 1, 1), new(2012, 7, 1), new(2015, 7, 1), new(2017, 1, 1)];

    public static DateOnly StartOf(int week) => new DateOnly(1980, 1, 6).AddDays(7 * week);

    /// <summary>Right from 1999 on.</summary>
    public static int AheadOfUtc(DateOnly day)
    {
        var index = Array.BinarySearch(Leaps, day);
        return 13 + (index < 0 ? ~index : index + 1);
    }

    /// <summary>Whether a week and seconds cannot be an ordinary reading of a clock or a stopwatch.</summary>
    public static bool IsUnmistakable(int week, double seconds) => week >= 1000 || (week >= 100 && seconds >= 1000);

    /// <summary>Reads "2000:1000.0" or "2000 1000.0".</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, out int week, out double seconds)
    {
        (week, seconds) = (0, 0);
        var end = cell.IndexOfAnyExceptInRange('0', '9');
        if (end is < 1 or > 4 || cell[end] is not (':' or ' '))
        {
            return false;
        }

        week = int.Parse(cell[..end], CultureInfo.InvariantCulture);
        var rest = cell[(end + 1)..].TrimStart();
        return !rest.Contains(':') && NumberText.TryParse(rest, rest.Contains(',') ? ',' : '.', out seconds) &&
            seconds is >= 0 and <= SecondsPerWeek;
    }
}
