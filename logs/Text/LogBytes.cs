using System.Buffers.Binary;
using System.IO.Compression;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Logs.Text;

/// <summary>
/// The content of a file, a pipe or a gzip file, which can be read any number of times. A gzip file is unpacked anew in each
/// pass, and a pipe is set aside as far as it has been read. What a logger adds to a file later is not seen.
/// </summary>
internal sealed class LogBytes : IDisposable
{
    /// <summary>Logs pack to between a third and a fiftieth. Only the same bytes over and over go beyond this.</summary>
    private const int MostExpansion = 200;
    private const int FreelyUnpackedBytes = 32 << 20;

    private readonly FileStream file;
    private readonly Spool? pipe;
    private readonly long? length;
    private readonly bool isGzip;
    private readonly CancellationToken cancellation;

    public LogBytes(string path, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Path = path;
        if (Directory.Exists(path) && File.Exists(System.IO.Path.Combine(path, "metadata.yaml")))
        {
            throw new InputException($"{path}: {ForeignFormats.Ros2Bag}");
        }

        file = InputFile.Open(path);
        length = file.CanSeek ? file.Length : null;
        pipe = file.CanSeek ? null : new Spool(path);
        Span<byte> start = stackalloc byte[2];
        isGzip = ReadStored(0, start) == 2 && start is [0x1F, 0x8B];
    }

    public string Path { get; }

    /// <summary>Whether a pass has reached the end of a gzip file, and found less than the file's trailer states.</summary>
    public bool IsCutOff { get; private set; }

    public Stream Open() => isGzip ? Unpacked() : new ByteView(ReadStored, length);

    public void Dispose()
    {
        file.Dispose();
        pipe?.Dispose();
    }

    private ByteView Unpacked()
    {
        var packed = new ByteView(ReadStored, length);
        var unpacker = new GZipStream(packed, CompressionMode.Decompress);
        return new ByteView((unpacked, buffer) =>
        {
            if (unpacked > FreelyUnpackedBytes && unpacked > MostExpansion * packed.Position)
            {
                throw new InputException(
                    $"{Path}: unpacks to more than the limit of {MostExpansion} times its size; if it is a log, unpack it first");
            }

            try
            {
                var count = unpacker.Read(buffer);
                IsCutOff |= count == 0 && StatedSize(packed.Position) != (uint)unpacked;
                return count;
            }
            catch (InvalidDataException failure)
            {
                throw new InputException($"{Path}: is a damaged gzip file", failure);
            }
        });
    }

    private uint StatedSize(long end)
    {
        Span<byte> trailer = stackalloc byte[sizeof(uint)];
        ReadStored(Math.Max(0, end - trailer.Length), trailer);
        return BinaryPrimitives.ReadUInt32LittleEndian(trailer);
    }

    private int ReadStored(long offset, Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            if (pipe is null)
            {
                return RandomAccess.Read(file.SafeFileHandle, buffer, offset);
            }

            if (offset < pipe.Length)
            {
                return pipe.Read(offset, buffer);
            }

            var count = file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            pipe.Append(buffer[..count]);
            return count;
        }
        catch (IOException failure)
        {
            throw new InputException($"{Path}: cannot be read: {failure.Message}", failure);
        }
    }
}
