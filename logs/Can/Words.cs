using System.Globalization;

namespace EmbeddedObserver.Logs.Can;

/// <summary>Takes the words of a line one by one.</summary>
internal ref struct Words(ReadOnlySpan<char> line)
{
    public ReadOnlySpan<char> Rest { get; private set; } = line;

    public static bool TryNumber(ReadOnlySpan<char> word, bool isHex, out uint number) => uint.TryParse(
        word, isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None, CultureInfo.InvariantCulture, out number);

    /// <summary>Empty at the end of the line.</summary>
    public ReadOnlySpan<char> Next()
    {
        var rest = Rest.TrimStart(" \t");
        var length = rest.IndexOfAny(' ', '\t') is >= 0 and var end ? end : rest.Length;
        Rest = rest[length..];
        return rest[..length];
    }

    public bool TryBytes(bool isHex, Span<byte> bytes)
    {
        for (var i = 0; i < bytes.Length; i++)
        {
            if (!TryNumber(Next(), isHex, out var value) || value > byte.MaxValue)
            {
                return false;
            }

            bytes[i] = (byte)value;
        }

        return true;
    }
}
