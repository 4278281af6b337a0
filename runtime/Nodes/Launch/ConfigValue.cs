using System.Text;
using System.Text.Json;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>A JSON value that knows its line, which those of System.Text.Json do not. Keys and texts are trimmed.</summary>
/// <param name="Key">Empty outside an object.</param>
/// <param name="Line">Of its key if it has one, from 1.</param>
/// <param name="Kind">The token that it starts with.</param>
/// <param name="Text">Of a string, a number or a truth value.</param>
/// <param name="Children">Of an object or a list.</param>
internal sealed record ConfigValue(string Key, int Line, JsonTokenType Kind, string Text, IReadOnlyList<ConfigValue> Children)
{
    /// <exception cref="NodeSetupException">The text is not JSON, with comments and trailing commas.</exception>
    public static ConfigValue Parse(string text, string path)
    {
        var parser = new Parser(Encoding.UTF8.GetBytes(text));
        try
        {
            return parser.ReadDocument();
        }
        catch (JsonException failure)
        {
            throw new NodeSetupException(
                $"{path}:{failure.LineNumber + 1}: is not JSON: {failure.Message.Split(" LineNumber:")[0]}", failure);
        }
        catch (InvalidOperationException failure)
        {
            throw new NodeSetupException($@"{path}:{parser.CurrentLine()}: has a \u escape that is no character", failure);
        }
    }

    private ref struct Parser(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private Utf8JsonReader json =
            new(bytes, new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });

        private int counted;
        private int lineBreaks;

        public ConfigValue ReadDocument()
        {
            json.Read();
            var root = ReadValue();

            // This throws if anything follows.
            json.Read();
            return root;
        }

        public int CurrentLine()
        {
            lineBreaks += bytes[counted..(int)json.TokenStartIndex].Count((byte)'\n');
            counted = (int)json.TokenStartIndex;
            return lineBreaks + 1;
        }

        private ConfigValue ReadValue()
        {
            var line = CurrentLine();
            var key = "";
            if (json.TokenType == JsonTokenType.PropertyName)
            {
                key = json.GetString()!.Trim();
                json.Read();
            }

            var kind = json.TokenType;
            if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
            {
                var text = kind == JsonTokenType.String ? json.GetString()!.Trim() : Encoding.UTF8.GetString(json.ValueSpan);
                return new ConfigValue(key, line, kind, text, []);
            }

            var children = new List<ConfigValue>();
            while (json.Read() && json.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
            {
                children.Add(ReadValue());
            }

            return new ConfigValue(key, line, kind, "", children);
        }
    }
}
