using System.Text.Json;
using System.Text.Json.Serialization;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>A matrix in JSON is a list of rows.</summary>
internal sealed class MatrixJsonConverter : JsonConverter<Matrix>
{
    public static void WriteRows(Utf8JsonWriter writer, Matrix matrix)
    {
        writer.WriteStartArray();
        for (var i = 0; i < matrix.RowCount; i++)
        {
            writer.WriteStartArray();
            for (var j = 0; j < matrix.ColumnCount; j++)
            {
                // Adding zero turns −0 into 0.
                writer.WriteNumberValue(matrix[i, j] + 0.0);
            }

            writer.WriteEndArray();
        }

        writer.WriteEndArray();
    }

    public override void Write(Utf8JsonWriter writer, Matrix value, JsonSerializerOptions options) => WriteRows(writer, value);

    public override Matrix Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var document = JsonDocument.ParseValue(ref reader);
        double[][] rows = [.. Items(document.RootElement).Select(row => Items(row).Select(Number).ToArray())];
        return rows.All(row => row.Length == rows[0].Length) ? Matrix.Build.DenseOfRowArrays(rows) : throw NotAMatrix();
    }

    private static JsonElement.ArrayEnumerator Items(JsonElement list) =>
        list.ValueKind == JsonValueKind.Array && list.GetArrayLength() > 0 ? list.EnumerateArray() : throw NotAMatrix();

    private static double Number(JsonElement cell) =>
        cell.ValueKind == JsonValueKind.Number && cell.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : throw NotAMatrix();

    private static JsonException NotAMatrix() => new("A matrix is a list of equally long rows of finite numbers.");
}
