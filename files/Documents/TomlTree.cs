using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using Tomlyn;
using Tomlyn.Parsing;

namespace EmbeddedObserver.Files.Documents;

/// <summary>Builds nodes from Tomlyn's event stream, which is much lighter than its syntax tree on a long edge list.</summary>
internal sealed partial class TomlTree(string text, string file)
{
    private readonly TomlParser parser = TomlParser.Create(text, new TomlParserOptions { Mode = TomlParserMode.Tolerant });
    private int line = 1;
    private string lastKey = "a list";
    private int valuesOfKey;

    public Node Read()
    {
        try
        {
            Advance();
            Advance();
            var root = Value(0);
            return parser.HasErrors ? throw SyntaxError() : root;
        }
        catch (TomlException failure)
        {
            throw Invalid(failure.Line ?? line, failure.Message);
        }
    }

    private Node Value(int depth, bool isInList = false)
    {
        var first = parser.Current;
        var node = Content(depth, isInList);
        if (first.Span is not { } span || first.Kind == TomlParseEventKind.StartTable)
        {
            return node;
        }

        var end = node.Value switch
        {
            List<Node> { Count: 0 } => EndOfList(span.Start.Offset + 1),
            List<Node> items => items[^1].End > 0 ? EndOfList(items[^1].End) : 0,
            _ => span.End.Offset + 1,
        };
        return node with { Start = end > 0 ? span.Start.Offset : 0, End = end };
    }

    /// <summary>The parser does not say where a list's closing bracket is, and a comment before it may hold another.</summary>
    private int EndOfList(int afterItems)
    {
        var isComment = false;
        for (var at = afterItems; at < text.Length; at++)
        {
            isComment = text[at] == '#' || (isComment && text[at] != '\n');
            if (text[at] == ']' && !isComment)
            {
                return at + 1;
            }
        }

        return text.Length;
    }

    private Node Content(int depth, bool isInList)
    {
        if (depth > Node.MaxDepth)
        {
            throw InputException.At(file, line, $"values are nested more than {Node.MaxDepth} deep");
        }

        var current = parser.Current;
        if (current.Kind == TomlParseEventKind.String)
        {
            var value = parser.GetString();
            var isVerbatim = current.Span is { } span && span.Start.Offset < text.Length
                && text.AsSpan(span.Start.Offset + 1).StartsWith(value, StringComparison.Ordinal);
            return new Node(line, value) { TextColumn = isVerbatim ? current.Span!.Value.Start.Column + 2 : 0 };
        }

        return new Node(line, current.Kind switch
        {
            TomlParseEventKind.StartTable => Table(depth),
            TomlParseEventKind.StartArray => List(depth, isInList),
            TomlParseEventKind.Integer => Node.Box(current.GetInt64()),
            TomlParseEventKind.Float => Node.Box(current.GetDouble()),
            TomlParseEventKind.Boolean => current.GetBoolean(),
            TomlParseEventKind.DateTime => current.GetTomlDateTime().ToString(),
            _ => throw SyntaxError(),
        });
    }

    private List<Node> List(int depth, bool isRow)
    {
        var items = new List<Node>(2);
        while (Advance() != TomlParseEventKind.EndArray)
        {
            items.Add(Value(depth + 1, isInList: true));
            if (Node.Excess(items.Count, isRow, ++valuesOfKey) is { } cause)
            {
                throw InputException.At(file, line, $"{Entry.Shorten(lastKey)} {cause}");
            }
        }

        return items;
    }

    private OrderedDictionary<string, Node> Table(int depth)
    {
        var table = Node.NewTable();
        while (Advance() != TomlParseEventKind.EndTable)
        {
            var (key, keyLine) = (parser.GetPropertyName(), line);
            (lastKey, valuesOfKey) = (key, 0);
            Advance();
            Add(table, key, Value(depth + 1) with { Line = keyLine });
        }

        return table;
    }

    /// <summary>The stream opens a table, or a list of tables, anew each time the text comes back to it.</summary>
    private void Add(OrderedDictionary<string, Node> table, string key, Node node)
    {
        if (table.TryAdd(key, node))
        {
            return;
        }

        switch (table[key].Value, node.Value)
        {
            case (OrderedDictionary<string, Node> first, OrderedDictionary<string, Node> more):
                foreach (var (innerKey, inner) in more)
                {
                    Add(first, innerKey, inner);
                }

                break;
            case (List<Node> { } first, List<Node> more) when first is [{ Value: OrderedDictionary<string, Node> }, ..]:
                first.AddRange(more);
                break;
            default:
                throw InputException.At(file, node.Line, $"{key} is given twice; the first is on line {table[key].Line}");
        }
    }

    private TomlParseEventKind Advance()
    {
        if (!parser.MoveNext() || parser.HasErrors)
        {
            throw SyntaxError();
        }

        line = parser.Current.Span is { } span ? span.Start.Line + 1 : line;
        return parser.Current.Kind;
    }

    private InputException SyntaxError() => parser.Diagnostics is { Count: > 0 } diagnostics
        ? Invalid(diagnostics[0].Span.Start.Line + 1, diagnostics[0].Message)
        : Invalid(line, "the file ends in the middle of a value");

    private InputException Invalid(int at, string cause)
    {
        var source = text.Split('\n', at + 1).ElementAtOrDefault(at - 1)?.Trim() ?? "";
        var hint = source.AsSpan().ContainsAny("“”‘’") ? " Use straight quotes (\")."
            : source.Contains('\u00A0', StringComparison.Ordinal) ? " It holds a no-break space, as text from a web page may."
            : PastedMatrix().IsMatch(source) ? " Put a MATLAB or NumPy matrix in quotes, as in A = \"0 1; -1 0\"."
            : BarePoint().IsMatch(source) ? " A number needs a digit on each side of its point, as in 0.1 or 1.0."
            : DecimalComma().IsMatch(source) ? " Write decimals with a point, as in 0.1, and a list in [ ]."
            : CapitalTruth().IsMatch(source) ? " Write true or false in small letters."
            : "";
        return InputException.At(
            file, at, $"not valid TOML at '{Entry.Shorten(source)}': {Entry.Shorten(cause, 200).TrimEnd('.')}.{hint}");
    }

    [GeneratedRegex(@"^[^#""']*(;|(array|eye|zeros|ones|diag)\(|\d\.?\s+-?\d)", RegexOptions.NonBacktracking)]
    private static partial Regex PastedMatrix();

    [GeneratedRegex(@"^[^#""']*([=,\[\s-]\.\d|\d\.([\s,\]eE]|$))", RegexOptions.NonBacktracking)]
    private static partial Regex BarePoint();

    [GeneratedRegex(@"^[^#""'\[]*=\s*-?\d+,\s*\d", RegexOptions.NonBacktracking)]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^[^#""']*=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", RegexOptions.NonBacktracking)]
    private static partial Regex CapitalTruth();
}
