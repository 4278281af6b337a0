using System.Globalization;
using System.Text;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>Reads what a microcontroller prints: the time and then the values, or the columns that a map names.</summary>
internal sealed class CsvParser : SampleParser
{
    /// <summary>How long a first line waits for a second to be compared with.</summary>
    private const double HoldSeconds = 0.25;

    private readonly SampleMap? map;
    private readonly int[] columns = [];
    private readonly int[] lengths;
    private readonly int[] places;
    private readonly TimedSample first;
    private bool isFirstLine;
    private int firstLength;
    private double firstArrival;

    public CsvParser(ISampleLayout layout, SampleMap? map = null)
        : base(layout.CreateSample())
    {
        this.map = map;
        first = layout.CreateSample();
        places = map is null ? [.. layout.CsvPlaces] : [];
        lengths = map is null ? [.. layout.CsvLengths] : [];
        if (map is not null)
        {
            columns = [.. map.Mappings.Select(mapping =>
                int.TryParse(mapping.From, NumberStyles.None, CultureInfo.InvariantCulture, out var column) && column >= 1
                    ? column - 1
                    : throw mapping.Error($"'{mapping.From}' is no column; CSV columns are numbered from 1"))];
        }
    }

    public override void Opened() => (isFirstLine, firstLength) = (true, 0);

    public override void Idle()
    {
        if (firstLength > 0 && Monotonic.Now > firstArrival + HoldSeconds)
        {
            SettleFirst(isWhole: true);
        }
    }

    // The port may have been opened in the middle of a line, and the rest of a line can look like a whole one. A first line
    // is therefore used only when it opens with the time, which is checked later, and has as many columns as the second.
    public override void Receive(ReadOnlySpan<byte> piece)
    {
        var length = Parse(piece);
        var wasFirst = isFirstLine;
        isFirstLine = false;
        if (length == 0 || (wasFirst && map is not null && (map.TimeMapping < 0 || columns[map.TimeMapping] != 0)))
        {
            Counters.Count(Outcome.Malformed);
        }
        else if (wasFirst)
        {
            (first.Time, firstLength, firstArrival) = (Current.Time, length, Monotonic.Now);
            Current.Values.CopyTo(first.Values);
        }
        else
        {
            if (firstLength > 0)
            {
                SettleFirst(isWhole: firstLength >= length);
            }

            Deliver(Current);
        }
    }

    private void SettleFirst(bool isWhole)
    {
        firstLength = 0;
        if (isWhole)
        {
            Deliver(first);
        }
        else
        {
            Counters.Count(Outcome.Malformed);
        }
    }

    /// <returns>The number of columns; 0 for a line that is no sample.</returns>
    private int Parse(ReadOnlySpan<byte> line)
    {
        line = line.StartsWith(Encoding.UTF8.Preamble) ? line[3..] : line;
        line = line.Trim(" \0"u8);
        var separator =
            (byte)(line.Contains((byte)';') ? ';' : line.Contains((byte)',') ? ',' : line.Contains((byte)'\t') ? '\t' : ' ');
        var (count, found, sawNonFinite) = (0, 0, false);
        Current.Clear();
        foreach (var range in line.Split(separator))
        {
            var cell = line[range][Ascii.Trim(line[range])];
            if (cell.IsEmpty && separator == ' ')
            {
                continue;
            }

            var value = double.NaN;
            var isWanted = map is null || columns.Contains(count);
            if (isWanted && !cell.IsEmpty && !TryNumber(cell, out value))
            {
                return 0;
            }

            sawNonFinite |= isWanted && !cell.IsEmpty && !double.IsFinite(value);
            found += Store(count++, double.IsFinite(value) ? value : double.NaN);
        }

        // Many sketches print a separator after every value.
        var fits = map is not null
            ? found == columns.Length
            : lengths.Contains(count) || (line.EndsWith(separator) && lengths.Contains(count - 1));
        if (fits && sawNonFinite)
        {
            Counters.Count(Outcome.NonFinite);
        }

        return fits ? count : 0;
    }

    /// <returns>How many mappings take this column.</returns>
    private int Store(int column, double value)
    {
        if (map is null && column == 0)
        {
            Current.Time = value;
        }
        else if (map is null && column <= places.Length)
        {
            Current.Values[places[column - 1]] = value;
        }

        var taken = 0;
        for (var mapping = 0; mapping < columns.Length; mapping++)
        {
            if (columns[mapping] == column)
            {
                map!.Apply(mapping, value, Current);
                taken++;
            }
        }

        return taken;
    }
}
