using System.Text;
using System.Text.Json;

namespace EmbeddedObserver.Files.Documents;

/// <summary>
/// Lays JSON out for reading and for diffs: indented, with a list of plain values, such as a matrix row, on one line.
/// </summary>
internal static class JsonLayout
{
    public static string Indent(ReadOnlyMemory<byte> json)
    {
        using var document = JsonDocument.Parse(json);
        var text = new StringBuilder();
        Append(text, document.RootElement, 0);
        return text.Append('\n').ToString();
    }

    private static void Append(StringBuilder text, JsonElement element, int depth)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var pairs = element.EnumerateObject().Select(pair => ($"\"{JsonEncodedText.Encode(pair.Name)}\": ", pair.Value));
                AppendLines(text, "{}", pairs, depth);
                break;
            case JsonValueKind.Array when element.EnumerateArray()
                .Any(item => item.ValueKind is JsonValueKind.Array or JsonValueKind.Object):
                AppendLines(text, "[]", element.EnumerateArray().Select(item => ("", item)), depth);
                break;
            case JsonValueKind.Array:
                text.Append('[').AppendJoin(", ", element.EnumerateArray().Select(item => item.GetRawText())).Append(']');
                break;
            default:
                text.Append(element.GetRawText());
                break;
        }
    }

    private static void AppendLines(
        StringBuilder text, string brackets, IEnumerable<(string Label, JsonElement Value)> items, int depth)
    {
        text.Append(brackets[0]);
        var separator = "\n";
        foreach (var (label, value) in items)
        {
            Append(text.Append(separator).Append(' ', 2 * depth + 2).Append(label), value, depth + 1);
            separator = ",\n";
        }

        text.Append('\n').Append(' ', 2 * depth).Append(brackets[1]);
    }
}
