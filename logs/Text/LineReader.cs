using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Text;

/// <summary>Reads lines with any line end, without allocating, and refuses one that is too long to be a log's.</summary>
internal sealed class LineReader(TextReader text, string path) : IDisposable
{
    private const int LongestLine = 1 << 20;

    private char[] buffer = new char[1 << 15];
    private int start, length, next, filled;
    private bool followsReturn;

    /// <summary>Valid until the next move.</summary>
    public ReadOnlySpan<char> Current => buffer.AsSpan(start, length);

    /// <summary>Counted from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the file ends in this line, without a line end.</summary>
    public bool IsUnfinished { get; private set; }

    public bool MoveNext()
    {
        if (followsReturn && (next < filled || Refill()) && buffer[next] == '\n')
        {
            next++;
        }

        int end;
        while ((end = buffer.AsSpan(next, filled - next).IndexOfAny('\n', '\r')) < 0 && Refill())
        {
        }

        IsUnfinished = end < 0;
        start = next;
        length = IsUnfinished ? filled - next : end;
        next = Math.Min(filled, start + length + 1);
        followsReturn = !IsUnfinished && buffer[start + length] == '\r';
        Number++;
        return !IsUnfinished || length > 0;
    }

    public void Dispose() => text.Dispose();

    private bool Refill()
    {
        Array.Copy(buffer, next, buffer, 0, filled - next);
        filled -= next;
        next = 0;
        if (filled == LongestLine)
        {
            throw InputException.At(path, Number + 1, $"a line is longer than the limit of {LongestLine >> 20} MB");
        }

        if (filled == buffer.Length)
        {
            Array.Resize(ref buffer, 2 * buffer.Length);
        }

        var count = text.Read(buffer.AsSpan(filled));
        filled += count;
        return count > 0;
    }
}
