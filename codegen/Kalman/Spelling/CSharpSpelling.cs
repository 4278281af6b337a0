using System.Text;
using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Kalman.Spelling;

/// <summary>
/// Spells the filter, which the templates print in a small part of C, as the members of a C# class. No rule touches an
/// expression's arithmetic, which is why the two give the same bits.
/// <code>
/// #define N 3, static const real T[]    a constant, a span of constants
/// typedef struct { … } step_t;          a struct Step; the fields of observer_t are the class's own
/// real x[N];                            an inline array
/// f(observer_t *self, …), self->x       a method F(…), this.x
/// step_t *step, const real x[]          ref Step step, ReadOnlySpan&lt;Real&gt; x
/// step_t *const s = &amp;steps[i];          ref Step s = ref steps[i];
/// real *const row = &amp;p[i];              Span&lt;Real&gt; row = p[i..];
/// </code>
/// </summary>
internal sealed partial class CSharpSpelling
{
    private static readonly Dictionary<string, string> Types = new()
    {
        ["real"] = "Real",
        ["uint8_t"] = "byte",
        ["int16_t"] = "short",
        ["int32_t"] = "int",
        ["uint32_t"] = "uint",
        ["uint64_t"] = "ulong",
    };

    private readonly Dictionary<string, Passing[]> functions = [];
    private readonly SortedSet<string> arrayLengths = new(StringComparer.Ordinal);
    private readonly List<string> comments = [];

    private enum Passing
    {
        Value,
        Self,
        Reference,
        Span,
    }

    /// <param name="source">The structs, then the constants and functions.</param>
    /// <param name="variableTables">Tables that each instance has for itself, so that it can be given other figures.</param>
    public static string Of(string source, IReadOnlyCollection<string> variableTables) =>
        new CSharpSpelling().Spell(source, variableTables);

    private string Spell(string source, IReadOnlyCollection<string> variableTables)
    {
        // Comments may hold the user's names, so they are put aside until the end.
        var code = Comment().Replace(source, PutAside);
        code = Macro().Replace(code, Constant);
        code = Table().Replace(code, table => TableOf(table, variableTables.Contains(table.Groups["name"].Value)));
        code = Struct().Replace(code, StructOf);
        code = Head().Replace(code, HeadOf);
        code = Pointer().Replace(code, PointerOf);
        code = LocalArray()
            .Replace(code, local => $"{local.Groups["indent"]}{ArrayType(local)} {local.Groups["name"]} = default;");
        code = ConstantLocal().Replace(code, "$1");
        code = SpellCalls(code).Replace("self->", "this.").Replace("->", ".").Replace("(void)", "_ = ");
        code = TypeName().Replace(code, type => Types.GetValueOrDefault(type.Value) ?? Identifiers.Pascal(type.Value[..^2]));
        code = PutAsideMark().Replace(code, mark => comments[int.Parse(mark.Groups[1].ValueSpan, provider: null)]);
        return code + string.Concat(arrayLengths.Select(length =>
            $"\n[InlineArray({length})]\ninternal struct {ArrayName(length)}<T>\n{{\n    private T first;\n}}\n"));
    }

    private string PutAside(Match comment)
    {
        comments.Add(comment.Value);
        return $"//{comments.Count - 1}";
    }

    private static string Constant(Match macro)
    {
        var value = macro.Groups["value"].Value.TrimEnd();
        var type = value.EndsWith('u') ? "uint" : value.AsSpan().ContainsAny('.', 'e') ? "Real" : "int";
        return $"internal const {type} {macro.Groups["name"]} = {value.Trim('(', ')')}; {macro.Groups["comment"]}";
    }

    private static string TableOf(Match table, bool isVariable) => isVariable
        ? $"internal {table.Groups["type"]}[] {table.Groups["name"]} =\n[\n{table.Groups["rows"]}];"
        : $"private static ReadOnlySpan<{table.Groups["type"]}> {table.Groups["name"]} =>\n[\n{table.Groups["rows"]}];";

    private string StructOf(Match declaration)
    {
        var isObserver = declaration.Groups["name"].Value == "observer_t";
        var fields = Field().Replace(
            declaration.Groups["fields"].Value,
            field => $"{(isObserver ? "internal" : "    public")} {ArrayType(field)} {field.Groups["name"]};");
        return isObserver ? fields : $"internal struct {declaration.Groups["name"]}\n{{\n{fields}}}";
    }

    private string ArrayType(Match declaration)
    {
        var type = declaration.Groups["type"].Value;
        foreach (var length in declaration.Groups["length"].Captures.Reverse().Select(capture => capture.Value))
        {
            arrayLengths.Add(length);
            type = $"{ArrayName(length)}<{type}>";
        }

        return type;
    }

    private static string ArrayName(string length) => "ArrayOf" + Identifiers.Pascal(length.ToLowerInvariant());

    private string HeadOf(Match head)
    {
        var parameters = Parameter().Matches(head.Groups["parameters"].Value).Select(ParameterOf).ToList();
        functions[head.Groups["name"].Value] = [.. parameters.Select(parameter => parameter.Passing)];
        var inlining = head.Groups["inline"].Success ? "[MethodImpl(MethodImplOptions.AggressiveInlining)]\n" : "";
        var owner = parameters.Any(parameter => parameter.Passing == Passing.Self) ? "" : "static ";
        var declared = parameters.Where(parameter => parameter.Passing != Passing.Self).Select(parameter => parameter.Text);
        var name = Identifiers.Pascal(head.Groups["name"].Value);
        return $"{inlining}internal {owner}{head.Groups["type"]} {name}({string.Join(", ", declared)})";
    }

    private static (Passing Passing, string Text) ParameterOf(Match parameter)
    {
        var (type, name) = (parameter.Groups["type"].Value, parameter.Groups["name"].Value);
        if (parameter.Groups["array"].Success)
        {
            return (Passing.Span, $"{SpanOf(parameter)} {name}");
        }

        return name == "self" ? (Passing.Self, "")
            : parameter.Groups["pointer"].Success ? (Passing.Reference, $"ref {type} {name}")
            : (Passing.Value, $"{type} {name}");
    }

    private static string SpanOf(Match declaration) =>
        $"{(declaration.Groups["const"].Success ? "ReadOnlySpan" : "Span")}<{declaration.Groups["type"]}>";

    private static string PointerOf(Match pointer) => pointer.Groups["type"].Value == "real"
        ? $"{SpanOf(pointer)} {pointer.Groups["name"]} = {Slice(pointer.Groups["target"].Value)};"
        : $"ref {pointer.Groups["type"]} {pointer.Groups["name"]} = ref {pointer.Groups["target"]};";

    /// <summary>From an element, such as <c>p[i * n]</c>, to the span that begins with it.</summary>
    private static string Slice(string element)
    {
        var open = element.Length - 1;
        for (var depth = 1; depth > 0; depth += element[open] == ']' ? 1 : element[open] == '[' ? -1 : 0)
        {
            open--;
        }

        var index = element[(open + 1)..^1];
        return index.Contains(' ') ? $"{element[..open]}[({index})..]" : $"{element[..open]}[{index}..]";
    }

    private string SpellCalls(string code)
    {
        var spelt = new StringBuilder();
        var done = 0;
        for (var call = Call().Match(code); call.Success; call = Call().Match(code, Math.Max(done, call.Index + call.Length)))
        {
            if (functions.TryGetValue(call.Groups[1].Value, out var passings))
            {
                var (arguments, end) = ArgumentsFrom(code, call.Index + call.Length);
                var passed = arguments.Zip(passings).Where(argument => argument.Second != Passing.Self)
                    .Select(argument => ArgumentOf(SpellCalls(argument.First), argument.Second));
                spelt.Append(code, done, call.Index - done).Append(Identifiers.Pascal(call.Groups[1].Value));
                spelt.Append('(').AppendJoin(", ", passed).Append(')');
                done = end;
            }
        }

        return spelt.Append(code, done, code.Length - done).ToString();
    }

    private static string ArgumentOf(string argument, Passing passing) => passing switch
    {
        Passing.Reference => $"ref {argument.TrimStart('&')}",
        Passing.Span when argument.StartsWith('&') => Slice(argument[1..]),
        _ => argument,
    };

    private static (List<string> Arguments, int End) ArgumentsFrom(string code, int start)
    {
        var arguments = new List<string>();
        var depth = 0;
        for (var at = start; ; at++)
        {
            depth += code[at] == '(' ? 1 : code[at] == ')' ? -1 : 0;
            if (depth < 0 || (depth == 0 && code[at] == ','))
            {
                arguments.Add(code[start..at].Trim());
                start = at + 1;
            }

            if (depth < 0)
            {
                return (arguments, at + 1);
            }
        }
    }

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"//(\d+)")]
    private static partial Regex PutAsideMark();

    [GeneratedRegex(@"^#define (?<name>\w+) (?<value>[^/\n]+)(?<comment>//.*)?", RegexOptions.Multiline)]
    private static partial Regex Macro();

    [GeneratedRegex(@"^static const (?<type>\w+) (?<name>\w+)\[\] =\n\{\n(?<rows>[^}]*)\};", RegexOptions.Multiline)]
    private static partial Regex Table();

    [GeneratedRegex(@"^typedef struct\n\{\n(?<fields>[^}]*)\} (?<name>\w+);", RegexOptions.Multiline)]
    private static partial Regex Struct();

    [GeneratedRegex(@"^    (?<type>\w+) (?<name>\w+)(?:\[(?<length>\w+)\])*;", RegexOptions.Multiline)]
    private static partial Regex Field();

    [GeneratedRegex(
        @"^static (?<inline>inline |INLINED )?(?<type>\w+) (?<name>\w+)\((?<parameters>[^)]*)\)", RegexOptions.Multiline)]
    private static partial Regex Head();

    [GeneratedRegex(@"(?<const>const )?(?<type>\w+) (?<pointer>\*)?(?<name>\w+)(?<array>\[\])?")]
    private static partial Regex Parameter();

    [GeneratedRegex(@"(?<const>const )?(?<type>\w+) \*const (?<name>\w+) =\s+&(?<target>[^;]+);")]
    private static partial Regex Pointer();

    [GeneratedRegex(@"^(?<indent> +)(?<type>real|int|bool|\w+_t) (?<name>\w+)(?:\[(?<length>\w+)\])*;", RegexOptions.Multiline)]
    private static partial Regex LocalArray();

    [GeneratedRegex(@"^( +)const ", RegexOptions.Multiline)]
    private static partial Regex ConstantLocal();

    [GeneratedRegex(@"(?<![\w.>])([a-z]\w*)\(")]
    private static partial Regex Call();

    [GeneratedRegex(@"\b(?:real|[a-z][a-z0-9_]*_t)\b(?!\()")]
    private static partial Regex TypeName();
}
