using System.Runtime.InteropServices;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs.Time;

/// <summary>A list of rows that keeps only its last block in memory. Many lists share one spool.</summary>
internal sealed class StoredRows(Spool spool, int columns)
{
    /// <summary>The time, the line and the place come before a row's values.</summary>
    public const int Prefix = 3;

    private const int BlockNumbers = 1024;

    private readonly List<long> blocks = [];
    private readonly double[] last = new double[Math.Max(1, BlockNumbers / (Prefix + columns)) * (Prefix + columns)];
    private int filled;

    public bool IsEmpty => filled == 0 && blocks.Count == 0;

    public static void Pack(LogRow row, ReadOnlySpan<double> values, Span<double> numbers)
    {
        numbers[0] = row.Time;
        numbers[1] = row.Line;
        numbers[2] = row.Place;
        values.CopyTo(numbers[Prefix..]);
    }

    /// <summary>Adds a row's time and line with these values.</summary>
    public void Add(LogRow row, ReadOnlySpan<double> values) => Pack(row, values, Next());

    public void AddPacked(ReadOnlySpan<double> numbers) => numbers.CopyTo(Next());

    public IEnumerable<LogRow> Rows()
    {
        var values = new double[columns];
        var stored = new double[blocks.Count > 0 ? last.Length : 0];
        for (var index = 0; index <= blocks.Count; index++)
        {
            var (block, count) = index < blocks.Count ? (stored, stored.Length) : (last, filled);
            if (index < blocks.Count)
            {
                spool.Read(blocks[index], MemoryMarshal.AsBytes(block.AsSpan()));
            }

            for (var at = 0; at < count; at += Prefix + columns)
            {
                block.AsSpan(at + Prefix, columns).CopyTo(values);
                yield return new LogRow(block[at], (long)block[at + 1], values) { Place = (long)block[at + 2] };
            }
        }
    }

    private Span<double> Next()
    {
        if (filled == last.Length)
        {
            blocks.Add(spool.Length);
            spool.Append(MemoryMarshal.AsBytes(last.AsSpan()));
            filled = 0;
        }

        filled += Prefix + columns;
        return last.AsSpan(filled - Prefix - columns, Prefix + columns);
    }
}
