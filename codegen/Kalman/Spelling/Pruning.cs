using System.Text;
using System.Text.RegularExpressions;

namespace EmbeddedObserver.Codegen.Kalman.Spelling;

/// <summary>
/// Removes the functions, constants, types and fields that a design does not use, so that templates need not ask.
/// </summary>
internal static partial class Pruning
{
    /// <summary>The definitions that the given names need, each with the comment above it.</summary>
    /// <param name="definitions">
    /// Macros of one line, and functions, tables and structs that end at a brace in the first column.
    /// </param>
    /// <param name="roots">Names that are used elsewhere.</param>
    public static string Definitions(string definitions, IEnumerable<string> roots)
    {
        var blocks = Split(definitions);
        var byName = blocks.Where(block => block.Name is not null).ToLookup(block => block.Name!);
        var used = new HashSet<string>();
        var open = new Stack<string>(roots);
        while (open.TryPop(out var name))
        {
            if (used.Add(name))
            {
                foreach (var word in byName[name].SelectMany(block => NamesIn(block.Text)))
                {
                    open.Push(word);
                }
            }
        }

        return string.Concat(blocks.Where(block => block.Name is null || used.Contains(block.Name)).Select(block => block.Text));
    }

    /// <summary>The structs without those fields that the code never names.</summary>
    public static string Fields(string structs, string code)
    {
        var named = Member().Matches(Comment().Replace(code, "")).Select(match => match.Groups[1].Value).ToHashSet();
        var pruned = Field().Replace(structs, field => named.Contains(field.Groups[1].Value) ? field.Value : "");
        return pruned.Replace("{\n}", "{\n    bool is_empty; // this design needs no field here, but C asks for one\n}");
    }

    /// <summary>Tells a C compiler which parameters a function leaves unused on purpose.</summary>
    public static string MarkUnusedParameters(string definitions) => Function().Replace(definitions, function =>
    {
        var used = NamesIn(function.Groups["body"].Value).ToHashSet();
        var unused = Parameter().Matches(function.Groups["parameters"].Value).Select(match => match.Groups[1].Value)
            .Where(name => !used.Contains(name));
        return function.Value.Insert(
            function.Groups["body"].Index - function.Index, string.Concat(unused.Select(name => $"    (void){name};\n")));
    });

    /// <summary>The identifiers in some code, but for comments and the names of fields.</summary>
    public static IEnumerable<string> NamesIn(string code) =>
        Name().Matches(Comment().Replace(code, "")).Select(match => match.Value);

    private static List<(string? Name, string Text)> Split(string definitions)
    {
        var blocks = new List<(string?, string)>();
        var block = new StringBuilder();
        var isInside = false;
        foreach (var line in definitions.Split('\n'))
        {
            block.Append(line).Append('\n');
            isInside |= line.StartsWith("static ", StringComparison.Ordinal)
                || line.StartsWith("typedef ", StringComparison.Ordinal);
            if (isInside ? line.StartsWith('}') : !line.StartsWith("//", StringComparison.Ordinal))
            {
                var text = block.ToString();
                var name = DefinedName().Match(text);
                blocks.Add((name.Success ? name.Groups["name"].Value : null, text));
                block.Clear();
                isInside = false;
            }
        }

        return blocks;
    }

    [GeneratedRegex(@"^#define (?<name>\w+)|^static [\w ]+ (?<name>\w+)[(\[]|^\} (?<name>\w+);", RegexOptions.Multiline)]
    private static partial Regex DefinedName();

    [GeneratedRegex(@"^[a-z][\w ]+\((?<parameters>[^)]*)\)\n\{\n(?<body>(?:[^}\n].*\n|\n)*)\}", RegexOptions.Multiline)]
    private static partial Regex Function();

    [GeneratedRegex(@"[ *](\w+)(?:\[\])?(?:,|$)")]
    private static partial Regex Parameter();

    [GeneratedRegex(@"(?<![\w.]|->)[A-Za-z_]\w*")]
    private static partial Regex Name();

    [GeneratedRegex(@"(?:\.|->)([a-z_]\w*)")]
    private static partial Regex Member();

    [GeneratedRegex(@"^    \w+ (\w+)(?:\[\d+\])*;.*\n", RegexOptions.Multiline)]
    private static partial Regex Field();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
