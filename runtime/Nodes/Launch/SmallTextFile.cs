using System.Text;
using System.Text.Unicode;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>Reads a config file or a password, as any editor saves it.</summary>
internal static class SmallTextFile
{
    private const int MaxBytes = 1 << 20;

    public static string Read(string path) => NodeSetupException.Guard(path, _ =>
    {
        using var file = File.OpenRead(path);
        var bytes = new byte[MaxBytes + 1];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        var unmarked = bytes.AsSpan(0, length) switch
        {
            { Length: > MaxBytes } => throw new NodeSetupException($"{path}: is larger than the limit of 1 MB"),
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            var content => Utf8.IsValid(content) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using var reader = new StreamReader(new MemoryStream(bytes, 0, length), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().Trim('\uFEFF', '\u001A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    });
}
