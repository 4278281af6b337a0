using System.Text.Json;

namespace EmbeddedObserver.Runtime.Observers;

internal static class JsonValues
{
    /// <summary>Writes a list, with null for a value that is not finite.</summary>
    public static void WriteValues(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WritePropertyName(name);
        json.WriteValues(values);
    }

    /// <inheritdoc cref="WriteValues(Utf8JsonWriter, string, ReadOnlySpan{double})"/>
    public static void WriteValues(this Utf8JsonWriter json, ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumberValue(value);
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndArray();
    }
}
