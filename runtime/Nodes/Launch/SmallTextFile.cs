using System.Text;
using System.Text.Unicode;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>Reads a config file, a password or a DBC file, as any editor saves it.</summary>
internal static class SmallTextFile
{
    public static string Read(string path) => Read(path, megabytes: 1);

    public static string Read(string path, int megabytes) => NodeSetupException.Guard(path, _ =>
    {
        using var file = File.OpenRead(path);
        var most = megabytes << 20;
        var bytes = new byte[file.CanSeek && file.Length > 0 ? Math.Min(file.Length, most + 1) : most + 1];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        var unmarked = bytes.AsSpan(0, length) switch
        {
            _ when length > most => throw new NodeSetupException($"{path}: is larger than the limit of {megabytes} MB"),
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            var content => Utf8.IsValid(content) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using var reader = new StreamReader(new MemoryStream(bytes, 0, length), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().Trim('\uFEFF', '\u001A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    });
}
