using System.Text;
using System.Text.Json;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files.Documents;

/// <summary>Builds nodes from JSON. Comments and trailing commas, which people leave in, are accepted.</summary>
internal sealed class JsonTree(string text, string file)
{
    private readonly byte[] bytes = Encoding.UTF8.GetBytes(text);
    private int line = 1;
    private int counted;

    /// <summary>Those of the text that the counted bytes stand for.</summary>
    private int characters;
    private string lastKey = "a list";
    private int valuesOfKey;

    public Node Read()
    {
        var reader = new Utf8JsonReader(bytes, new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = Node.MaxDepth,
        });
        try
        {
            Advance(ref reader);
            var root = Value(ref reader);
            reader.Read();
            return root;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            var at = (int?)(failure as JsonException)?.LineNumber + 1 ?? line;
            var source = Entry.Shorten(text.Split('\n', at + 1).ElementAtOrDefault(at - 1)?.Trim() ?? "");
            throw InputException.At(
                file, at, $"not valid JSON at '{source}': {Entry.Shorten(failure.Message.Split(" LineNumber:")[0], 200)}");
        }
    }

    private Node Value(ref Utf8JsonReader reader, bool isInList = false)
    {
        var start = characters;
        var node = Content(ref reader, isInList);
        var lastToken = bytes.AsSpan(counted..(int)reader.BytesConsumed);
        return node with { Start = start, End = characters + Encoding.UTF8.GetCharCount(lastToken) };
    }

    private Node Content(ref Utf8JsonReader reader, bool isInList) => new(line, reader.TokenType switch
    {
        JsonTokenType.StartObject => Table(ref reader),
        JsonTokenType.StartArray => List(ref reader, isInList),
        JsonTokenType.String => reader.GetString(),
        JsonTokenType.Number => Node.Box(reader.TryGetDouble(out var number) ? number : double.PositiveInfinity),
        JsonTokenType.True or JsonTokenType.False => reader.GetBoolean(),
        _ => null,
    });

    private List<Node> List(ref Utf8JsonReader reader, bool isRow)
    {
        var items = new List<Node>(2);
        while (Advance(ref reader) != JsonTokenType.EndArray)
        {
            items.Add(Value(ref reader, isInList: true));
            if (Node.Excess(items.Count, isRow, ++valuesOfKey) is { } cause)
            {
                throw InputException.At(file, line, $"{Entry.Shorten(lastKey)} {cause}");
            }
        }

        return items;
    }

    private OrderedDictionary<string, Node> Table(ref Utf8JsonReader reader)
    {
        var table = Node.NewTable();
        while (Advance(ref reader) != JsonTokenType.EndObject)
        {
            var (key, keyLine) = (reader.GetString()!, line);
            (lastKey, valuesOfKey) = (key, 0);
            Advance(ref reader);
            if (!table.TryAdd(key, Value(ref reader) with { Line = keyLine }))
            {
                throw InputException.At(file, keyLine, $"{key} is given twice; the first is on line {table[key].Line}");
            }
        }

        return table;
    }

    private JsonTokenType Advance(ref Utf8JsonReader reader)
    {
        reader.Read();
        var start = (int)reader.TokenStartIndex;
        line += bytes.AsSpan(counted, start - counted).Count((byte)'\n');
        characters += Encoding.UTF8.GetCharCount(bytes, counted, start - counted);
        counted = start;
        return reader.TokenType;
    }
}
