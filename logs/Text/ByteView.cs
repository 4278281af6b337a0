namespace EmbeddedObserver.Logs.Text;

/// <summary>Reads bytes from an offset on, and returns how many; 0 at the end.</summary>
internal delegate int ReadAt(long offset, Span<byte> buffer);

/// <summary>A read-only stream with a position of its own, so that several can read the same bytes at once.</summary>
/// <param name="read">The bytes.</param>
/// <param name="length">Null if it is not known; the stream then cannot seek.</param>
internal sealed class ByteView(ReadAt read, long? length = null) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => length is not null;

    public override bool CanWrite => false;

    public override long Length => length ?? throw new NotSupportedException();

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        var room = length is null ? buffer.Length : (int)Math.Clamp(length.Value - Position, 0, buffer.Length);
        var count = room == 0 ? 0 : read(Position, buffer[..room]);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin)
    {
        var target = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);
        return Position = target >= 0 ? target : throw new IOException("a place before the start of the file is asked for");
    }

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
