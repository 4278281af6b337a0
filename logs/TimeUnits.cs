using System.Text.RegularExpressions;

namespace EmbeddedObserver.Logs;

/// <summary>The units that a numeric time column may have.</summary>
internal static partial class TimeUnits
{
    /// <summary>A time of day as one number, as GNSS loggers write it: 134400.1 is 13:44:00.1.</summary>
    public const string PackedClock = "hhmmss";

    private static readonly (string Name, double PerSecond, string[] Spellings)[] Units =
    [
        ("s", 1, ["sec", "secs", "seconds"]),
        ("ms", 1e3, ["msec", "millis", "milliseconds"]),
        ("us", 1e6, ["µs", "μs", "usec", "micros", "microseconds"]),
        ("ns", 1e9, ["nsec", "nanos", "nanoseconds"]),
        ("min", 1.0 / 60, ["minutes"]),
        ("h", 1.0 / 3600, ["hours"]),
        ("d", 1.0 / 86400, ["days"]),
        (PackedClock, 1, []),
    ];

    public static IEnumerable<string> Names => Units.Select(unit => unit.Name);

    public static double PerSecond(string name) => Units.First(unit => unit.Name == name).PerSecond;

    /// <summary>The unit that ends a label such as "time_ms", "Time [ms]" or "TimeUS"; null when there is none.</summary>
    public static string? InLabel(string label)
    {
        var word = LastWord().Match(label).Groups[1].Value.ToLowerInvariant();
        return Units.FirstOrDefault(unit => unit.Name == word || unit.Spellings.Contains(word)).Name;
    }

    /// <summary>The finer unit in which a number is a Unix time between 2001 and 2096; null when there is none.</summary>
    public static string? OfUnixTime(double time) =>
        Units.FirstOrDefault(unit => unit.PerSecond > 1 && time / unit.PerSecond is > 1e9 and < 4e9).Name;

    /// <summary>The seconds since midnight; NaN for a number that is no such clock reading.</summary>
    public static double SecondsOfPackedClock(double number)
    {
        var (hours, minutes, seconds) = (Math.Floor(number / 10_000), Math.Floor(number / 100) % 100, number % 100);
        return number >= 0 && hours < 24 && minutes < 60 && seconds < 61
            ? Math.Round(3600 * hours + 60 * minutes + seconds, 6)
            : double.NaN;
    }

    [GeneratedRegex(@"(\p{Lu}?\p{Ll}+|\p{Lu}+)[\s\])）]*$")]
    private static partial Regex LastWord();
}
