using EmbeddedObserver.Designer;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Logs.Text;

/// <summary>
/// Bytes that are set aside to be read again: the first megabytes in memory, the rest in a temporary file. The system removes
/// that file when the process ends, however it ends.
/// </summary>
/// <param name="path">The log that they come from, for messages.</param>
/// <param name="limit">The most bytes that may be added.</param>
internal sealed class Spool(string path, long limit = Spool.DefaultLimit) : IDisposable
{
    public const long DefaultLimit = 8L << 30;

    private const int MemoryBytes = 8 << 20;

    private byte[] memory = [];
    private SafeFileHandle? file;

    public long Length { get; private set; }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (Length + bytes.Length > limit)
        {
            throw new InputException($"{path}: needs more than the limit of {limit >> 30} GB in the temporary folder");
        }

        var kept = (int)Math.Clamp(MemoryBytes - Length, 0, bytes.Length);
        if (kept > 0)
        {
            if (Length + kept > memory.Length)
            {
                Array.Resize(ref memory, (int)Math.Min(MemoryBytes, 4 * (Length + kept)));
            }

            bytes[..kept].CopyTo(memory.AsSpan((int)Length));
        }

        if (kept < bytes.Length)
        {
            Write(bytes[kept..], Length + kept - MemoryBytes);
        }

        Length += bytes.Length;
    }

    /// <summary>Fills the buffer, as far as there are bytes, and returns how many.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        var count = (int)Math.Clamp(Length - offset, 0, buffer.Length);
        var done = (int)Math.Clamp(MemoryBytes - offset, 0, count);
        if (done > 0)
        {
            memory.AsSpan((int)offset, done).CopyTo(buffer);
        }

        while (done < count)
        {
            var read = RandomAccess.Read(file!, buffer[done..count], offset + done - MemoryBytes);
            done += read > 0 ? read : throw new InputException($"{path}: its copy in the temporary folder was cut short");
        }

        return count;
    }

    public void Dispose() => file?.Dispose();

    private static SafeFileHandle CreateFile()
    {
        // Windows deletes such a file with its last handle. Elsewhere the runtime would, which a kill prevents.
        var name = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(name, FileMode.Open, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        }

        try
        {
            return File.OpenHandle(name, FileMode.Open, FileAccess.ReadWrite);
        }
        finally
        {
            File.Delete(name);
        }
    }

    private void Write(ReadOnlySpan<byte> bytes, long offset)
    {
        try
        {
            RandomAccess.Write(file ??= CreateFile(), bytes, offset);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be set aside in the temporary folder: {failure.Message}", failure);
        }
    }
}
