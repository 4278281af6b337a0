using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Logs.Text;

/// <summary>The text of a log or of a workbook's sheet, which can be read any number of times, and by several at once.</summary>
internal sealed class LogText
{
    private const int BlockBytes = 1 << 16;
    private const int HeadBytes = 4 << 20;
    private const int HeadLineCount = 1000;

    /// <summary>Those of Windows, DOS and the classic Mac.</summary>
    private static readonly int[] CodePages = [1252, 1250, 1251, 1253, 1254, 1257, 932, 936, 949, 950, 850, 437, 866, 10000];

    private readonly Func<Stream> open;
    private readonly Encoding encoding;

    /// <param name="path">The file, for messages.</param>
    /// <param name="open">Gives the bytes from the first on.</param>
    /// <param name="names">Words that it should hold. They tell one legacy code page from another.</param>
    public LogText(string path, Func<Stream> open, IEnumerable<string> names)
    {
        Path = path;
        this.open = open;
        var start = ReadHead();
        if (ForeignFormats.OfBytes(start, path) is { } format)
        {
            throw new InputException($"{path}: {format}");
        }

        // Cut at a line end, so that no character is split.
        var whole = start.Length < HeadBytes ? start : start[..(start.LastIndexOfAny((byte)'\n', (byte)'\r') + 1)];
        IsBinary = IsNotWide(start) && start[..Math.Min(start.Length, BlockBytes)].ContainsAnyInRange((byte)0, (byte)8);
        encoding = EncodingOf(whole, names);
        Head = encoding.GetString(whole).TrimStart('\uFEFF');
        var fault = whole.IsEmpty && !start.IsEmpty
            ? ForeignFormats.OfText(Encoding.Latin1.GetString(start[..BlockBytes])) ??
                $"has no line end in its first {HeadBytes >> 20} MB"
            : string.IsNullOrWhiteSpace(Head) ? "is empty" : ForeignFormats.OfText(Head);
        if (fault is not null)
        {
            throw new InputException($"{path}: {fault}");
        }

        using var lines = new StringReader(Head);
        while (HeadLines.Count < HeadLineCount && lines.ReadLine() is { } line)
        {
            HeadLines.Add(line);
        }
    }

    public string Path { get; }

    /// <summary>The whole lines of the first few megabytes.</summary>
    public string Head { get; }

    /// <summary>The first thousand of them.</summary>
    public List<string> HeadLines { get; } = [];

    /// <summary>Whether it has control bytes that no text has. A receiver's log mixes them with its sentences.</summary>
    public bool IsBinary { get; }

    /// <summary>Whether the end is known to be missing, once a pass has reached it.</summary>
    public Func<bool> IsCutOff { get; init; } = () => false;

    public StreamReader Read() => new(open(), encoding, detectEncodingFromByteOrderMarks: false, BlockBytes);

    public LineReader Lines() => new(Read(), Path);

    /// <summary>
    /// Whether the bytes are neither UTF-16 nor UTF-32. A log that begins inside a binary frame can start as those do, but in
    /// those, zero bytes break up every run of printable ASCII.
    /// </summary>
    private static bool IsNotWide(ReadOnlySpan<byte> start)
    {
        if (InputFile.DetectEncoding(start[..Math.Min(start.Length, 4)]) is not (UnicodeEncoding or UTF32Encoding))
        {
            return true;
        }

        const int AsciiRun = 40;
        var run = 0;
        foreach (var value in start[..Math.Min(start.Length, 4 * BlockBytes)])
        {
            run = value is >= 0x20 and < 0x7F ? run + 1 : 0;
            if (run == AsciiRun)
            {
                return true;
            }
        }

        return false;
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> start, IEnumerable<string> names)
    {
        var encoding = InputFile.DetectEncoding(start);
        if (encoding is UnicodeEncoding or UTF32Encoding)
        {
            return IsNotWide(start) ? Encoding.Latin1 : encoding;
        }

        if (!encoding.IsSingleByte)
        {
            return encoding;
        }

        // A stray byte does not make a legacy file of one whose other foreign letters are sound UTF-8.
        var block = start[..Math.Min(start.Length, BlockBytes)].ToArray();
        var asUtf8 = Encoding.UTF8.GetString(block);
        if (asUtf8.Count(letter => letter is > '\x7F' and not '\uFFFD') > 2 * asUtf8.Count('\uFFFD'))
        {
            return Encoding.UTF8;
        }

        if (names.FirstOrDefault(name => !Ascii.IsValid(name)) is not { } foreign)
        {
            return encoding;
        }

        return CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!)
            .FirstOrDefault(page => page.GetString(block).Contains(foreign, StringComparison.OrdinalIgnoreCase)) ?? encoding;
    }

    private ReadOnlySpan<byte> ReadHead()
    {
        using var stream = open();
        var head = GC.AllocateUninitializedArray<byte>(stream.CanSeek ? (int)Math.Min(stream.Length, HeadBytes) : HeadBytes);
        return head.AsSpan(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }
}
