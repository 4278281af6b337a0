using System.IO.Compression;
using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Logs;

/// <summary>
/// The text of a log, which can be read any number of times. A pipe or gzip file is first copied to a temporary file.
/// </summary>
internal sealed class LogText : IDisposable
{
    private const int BlockBytes = 1 << 16;
    private const int HeadBytes = 4 << 20;
    private const int HeadLineCount = 1000;

    /// <summary>Those of Windows, DOS and the classic Mac.</summary>
    private static readonly int[] CodePages = [1252, 1250, 1251, 1253, 1254, 1257, 932, 936, 949, 950, 850, 437, 866, 10000];

    private readonly FileStream stream;
    private readonly Encoding encoding;

    /// <param name="path">The file.</param>
    /// <param name="names">Words that it should hold. They tell one legacy code page from another.</param>
    public LogText(string path, IEnumerable<string> names)
    {
        Path = path;
        stream = Seekable(path);
        var start = new byte[(int)Math.Min(stream.Length, HeadBytes)];
        stream.ReadExactly(start);

        // Cut at a line end, so that no character is split.
        var whole = start.Length < HeadBytes ? start : start.AsSpan(0, start.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r') + 1);
        encoding = InputFile.DetectEncoding(whole);
        encoding = encoding.IsSingleByte ? CodePageOf(start[..Math.Min(start.Length, BlockBytes)], names) ?? encoding : encoding;
        var head = encoding.GetString(whole).TrimStart('\uFEFF');
        HeadLines = head.Split(["\r\n", "\n", "\r"], HeadLineCount + 1, StringSplitOptions.None).Take(HeadLineCount).ToList();
        var fault = start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                "is a workbook or an archive; save the table as CSV",
            _ when whole.Length == 0 && start.Length > 0 => $"has no line end in its first {HeadBytes >> 20} MB",
            _ when string.IsNullOrWhiteSpace(head) => "is empty",
            _ => null,
        };
        if (fault is not null)
        {
            stream.Dispose();
            throw new InputException($"{path}: {fault}");
        }
    }

    public string Path { get; }

    /// <summary>The first thousand lines, or as many as fit in a few megabytes.</summary>
    public IReadOnlyList<string> HeadLines { get; }

    /// <summary>Starts again at the first character. A reader from an earlier call must no longer be used.</summary>
    public StreamReader Read()
    {
        stream.Position = 0;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, BlockBytes, leaveOpen: true);
    }

    public void Dispose() => stream.Dispose();

    private static Encoding? CodePageOf(byte[] start, IEnumerable<string> names) =>
        names.FirstOrDefault(name => !Ascii.IsValid(name)) is not { } name ? null : CodePages
            .Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!)
            .FirstOrDefault(page => page.GetString(start).Contains(name, StringComparison.OrdinalIgnoreCase));

    private static FileStream Seekable(string path)
    {
        var file = InputFile.Open(path);
        file = file.CanSeek ? file : Copy(file, path);
        var isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return isGzip ? Copy(new GZipStream(file, CompressionMode.Decompress), path) : file;
    }

    private static FileStream Copy(Stream source, string path)
    {
        using var closing = source;
        var copy = File.Create(System.IO.Path.GetTempFileName(), BlockBytes, FileOptions.DeleteOnClose);
        try
        {
            source.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            copy.Dispose();
            throw new InputException($"{path}: cannot be read: {failure.Message}", failure);
        }
    }
}
