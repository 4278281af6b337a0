using System.Buffers;
using System.Text;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs;

/// <summary>
/// Writes CSV as UTF-8 with LF line ends, without allocating for a number. Disposing flushes; the stream stays open.
/// </summary>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(1 << 14);
    private int length;
    private bool inRow;

    public void Header(IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public void Text(string text)
    {
        var safe = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        var cell = safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
        StartCell();
        Flush();
        stream.Write(Encoding.UTF8.GetBytes(cell));
    }

    /// <summary>The shortest digits that read back as the same number; an empty cell for one that is not finite.</summary>
    public void Number(double value)
    {
        StartCell();
        if (double.IsFinite(value))
        {
            length += ShortestDigits.Write(value, buffer.AsSpan(length));
        }
    }

    public void Numbers(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            Number(value);
        }
    }

    /// <summary>A time in seconds, rid of the rounding error that k × h leaves in its last digits.</summary>
    public static double Rounded(double seconds) => Math.Round(seconds, Math.Abs(seconds) < 1e6 ? 9 : 6) + 0.0;

    public void Time(double seconds) => Number(Rounded(seconds));

    public void EndRow()
    {
        MakeRoom();
        buffer[length++] = (byte)'\n';
        inRow = false;
    }

    public void Dispose() => Flush();

    private void StartCell()
    {
        MakeRoom();
        if (inRow)
        {
            buffer[length++] = (byte)',';
        }

        inRow = true;
    }

    private void MakeRoom()
    {
        if (length > buffer.Length - ShortestDigits.MostBytes - 1)
        {
            Flush();
        }
    }

    private void Flush()
    {
        stream.Write(buffer, 0, length);
        length = 0;
    }
}
