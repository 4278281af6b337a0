using System.Buffers;
using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>
/// A JSON object to be written, in the order of its keys. A value is a number, truth value, text, matrix, table or a sequence
/// of these. A key whose value is null is left out, and infinity is written as JSON's null.
/// </summary>
internal sealed class JsonTable : OrderedDictionary<string, object?>
{
    public JsonTable()
    {
    }

    public JsonTable(IEnumerable<KeyValuePair<string, object?>> pairs)
        : base(pairs)
    {
    }

    public ReadOnlyMemory<byte> ToUtf8()
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };
        using (var json = new Utf8JsonWriter(buffer, options))
        {
            Write(json, this);
        }

        return buffer.WrittenMemory;
    }

    private static void Write(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case double.PositiveInfinity:
                json.WriteNullValue();
                break;
            case double number:
                json.WriteNumberValue(number);
                break;
            case int number:
                json.WriteNumberValue(number);
                break;
            case bool truth:
                json.WriteBooleanValue(truth);
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case Matrix matrix:
                MatrixJsonConverter.WriteRows(json, matrix);
                break;
            case JsonElement element:
                element.WriteTo(json);
                break;
            case JsonTable table:
                json.WriteStartObject();
                foreach (var (key, inner) in table.Where(pair => pair.Value is not null))
                {
                    json.WritePropertyName(key);
                    Write(json, inner!);
                }

                json.WriteEndObject();
                break;
            default:
                json.WriteStartArray();
                foreach (var item in (IEnumerable)value)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
        }
    }
}
