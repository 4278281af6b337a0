using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Logs.Time;

namespace EmbeddedObserver.Logs.Csv;

/// <summary>Reads one pass of a column of times, in any of their forms, as seconds.</summary>
internal sealed class TimeColumn(int column, char mark, string unit, LogOrigin origin)
{
    private const int LongestDateAndClock = 80;

    /// <summary>Seconds of the week that fall from the week's last minutes to its first have rolled over.</summary>
    private const double Rollover = GpsTime.SecondsPerWeek - 600;

    private readonly Timestamps timestamps = new(origin);
    private readonly double unitsPerSecond = TimeUnits.PerSecond(unit);
    private readonly bool isPackedClock = unit == TimeUnits.PackedClock;
    private double previous = double.NaN;
    private double weeksPassed;

    /// <summary>The column of dates, if they stand apart from the clock times.</summary>
    public int Date { get; init; } = CsvLayout.Absent;

    /// <summary>The column of GPS weeks, if the times count from the start of the week.</summary>
    public int Week { get; init; } = CsvLayout.Absent;

    /// <summary>Whether a time has been read whose form shows its unit.</summary>
    public bool HasTimestamps { get; private set; }

    public bool TryRead(CsvRows row, out double seconds)
    {
        var cell = row[column];
        if (Date != CsvLayout.Absent)
        {
            Span<char> joined = stackalloc char[LongestDateAndClock];
            return TryTimestamp(joined.TryWrite($"{row[Date]} {cell}", out var length) ? joined[..length] : [], out seconds);
        }

        if (cell.Contains(':'))
        {
            return TryTimestamp(cell, out seconds);
        }

        if (!NumberText.TryParse(cell, mark, out var number))
        {
            return TryTimestamp(cell, out seconds);
        }

        seconds = number / unitsPerSecond;
        if (!double.IsFinite(seconds))
        {
            return false;
        }

        if (isPackedClock)
        {
            var clock = TimeUnits.SecondsOfPackedClock(number);
            seconds = double.IsNaN(clock) ? clock : timestamps.Unwrap(clock);
            return !double.IsNaN(clock);
        }

        if (Week != CsvLayout.Absent)
        {
            NumberText.TryParse(row[Week], '.', out var week);
            var isWeek = week is >= 0 and <= GpsTime.LastWeek && double.IsInteger(week);
            seconds = isWeek ? timestamps.InGpsWeek((int)week, seconds) : double.NaN;
            return !double.IsNaN(seconds);
        }

        if (previous <= GpsTime.SecondsPerWeek && previous - seconds > Rollover && seconds >= 0)
        {
            weeksPassed++;
        }
        else if (weeksPassed > 0 && seconds <= GpsTime.SecondsPerWeek && seconds - previous > Rollover)
        {
            weeksPassed--;
        }

        previous = seconds;
        seconds += weeksPassed * GpsTime.SecondsPerWeek;
        return true;
    }

    private bool TryTimestamp(ReadOnlySpan<char> cell, out double seconds)
    {
        var isTime = timestamps.TryParse(cell, out seconds);
        HasTimestamps |= isTime;
        return isTime;
    }
}
