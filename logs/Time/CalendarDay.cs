using System.Globalization;

namespace EmbeddedObserver.Logs.Time;

/// <summary>A day's number if its text names the day first and if it names the month first; null where that is no date.</summary>
internal readonly record struct CalendarDay(int? DayFirst, int? MonthFirst)
{
    private static readonly string[] Unmistakable =
        ["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd", "d MMM yyyy", "d-MMM-yyyy", "d MMMM yyyy", "MMM d yyyy", "MMM d, yyyy"];

    private static readonly string[] DayFirstForms = [.. Unmistakable, "d/M/yyyy", "d.M.yyyy", "d-M-yyyy", "d/M/yy", "d.M.yy"];
    private static readonly string[] MonthFirstForms = [.. Unmistakable, "M/d/yyyy", "M-d-yyyy", "M/d/yy"];

    public static CalendarDay Parse(string text) => new(Number(text, DayFirstForms), Number(text, MonthFirstForms));

    public static CalendarDay Of(DateOnly date) => new(date.DayNumber, date.DayNumber);

    public CalendarDay AddDays(int days) => new(DayFirst + days, MonthFirst + days);

    /// <summary>The days since another, by the reading that puts the two closer; null when no reading suits both.</summary>
    public int? Since(CalendarDay origin) => (DayFirst - origin.DayFirst, MonthFirst - origin.MonthFirst) switch
    {
        ({ } one, { } other) => Math.Abs(one) <= Math.Abs(other) ? one : other,
        var (one, other) => one ?? other,
    };

    private static int? Number(string text, string[] forms) =>
        DateOnly.TryParseExact(text, forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
            ? day.DayNumber
            : null;
}
