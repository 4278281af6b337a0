using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files;

/// <summary>Opens users' text files in whatever encoding their editor chose.</summary>
internal static partial class InputFile
{
    /// <summary>The largest file that is read into memory at once.</summary>
    public const int MaxBytes = 64 << 20;

    public static FileStream Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: {(Directory.Exists(path) ? "is a folder, not a file" : "no such file")}");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16, FileOptions.SequentialScan);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read: {failure.Message}", failure);
        }
    }

    /// <summary>The whole file, with every line ending as LF.</summary>
    public static string ReadText(string path)
    {
        using var stream = Open(path);
        using var bytes = new MemoryStream();
        var block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            bytes.Write(block, 0, count);
            if (bytes.Length > MaxBytes)
            {
                throw new InputException($"{path}: is larger than the limit of {MaxBytes >> 20} MB");
            }
        }

        var content = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        var encoding = DetectEncoding(content);
        var text = Normalised(encoding.GetString(content));
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"{path}: is not a text file");
        }

        return encoding.IsSingleByte && Garbled().Match(text) is { Success: true } garbled
            ? throw InputException.At(
                path, text.AsSpan(0, garbled.Index).Count('\n') + 1, "is in neither UTF-8 nor Windows-1252; save it as UTF-8")
            : text;
    }

    /// <summary>The text without the marks that editors put around it, and with every line ending as LF.</summary>
    public static string Normalised(string text) =>
        text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    /// <summary>
    /// UTF-32 or UTF-16 by the byte-order mark or the pattern of zero bytes, else UTF-8 where the bytes are valid as that,
    /// else Windows-1252. The bytes must not end inside a character.
    /// </summary>
    public static Encoding DetectEncoding(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(start) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };

    /// <summary>
    /// What another code page, or UTF-8 beside a stray byte, makes of a line's text before its comment when that is read as
    /// Windows-1252: three foreign characters in a row, or a symbol after a foreign letter.
    /// </summary>
    [GeneratedRegex(@"^([^#/\n]|/[^/\n])*?([^\0-\x7F]{3}|[\xC0-\xFF][\xA1-\xBF])",
        RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex Garbled();
}
