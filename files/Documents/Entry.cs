using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files.Documents;

/// <summary>A value of a TOML or JSON file. Each conversion fails with the file, the line, the key and the cause.</summary>
internal readonly record struct Entry(string File, string Key, Node Node)
{
    public int Line => Node.Line;

    public bool IsList => Node.Value is List<Node>;

    public bool IsText => Node.Value is string;

    /// <summary>Makes a piece of the user's text fit into a one-line message.</summary>
    public static string Shorten(string text, int length = 60) =>
        string.Concat(text.Take(length).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > length ? "…" : "");

    /// <summary>How a choice is spelt in files: <c>TopDown</c> is <c>top-down</c>.</summary>
    public static string NameOf(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>The cause continues a sentence that starts with the key.</summary>
    public InputException Error(string cause) => InputException.At(File, Line, $"{(Key.Length > 0 ? Key : "the file")} {cause}");

    /// <summary>A message in the form of <see cref="Error"/>, for a value that is used all the same.</summary>
    public string Warning(string cause) => Error(cause).Message;

    /// <summary>Whether it is this word; case, hyphens and underscores do not matter.</summary>
    public bool Is(string word) => Node.Value is string text && NearNames.Fold(text) == NearNames.Fold(word);

    /// <summary>Whether it is TOML's inf, for which JSON has null or "inf".</summary>
    public bool IsInfinite() => Node.Value is null or double.PositiveInfinity || Is("inf") || Is("infinity");

    public string AsText() => Node.Value as string ?? throw Mismatch("text in quotes");

    public bool AsBool() => Node.Value as bool? ?? throw Mismatch("true or false");

    /// <summary>A finite number.</summary>
    public double AsNumber() =>
        Node.Value is double number && double.IsFinite(number) ? number : throw Mismatch("a finite number");

    /// <summary>A number from <paramref name="min"/> to <paramref name="max"/>, both included.</summary>
    public double AsNumber(double min, double max) => AsNumber() is var number && number >= min && number <= max
        ? number
        : throw Mismatch(double.IsFinite(max) ? $"from {Show(min)} to {Show(max)}" : $"at least {Show(min)}");

    public double AsPositive() => AsNumber() is > 0 and var number ? number : throw Mismatch("greater than 0");

    public int AsInteger(int min, int max) =>
        Node.Value is double number && double.IsInteger(number) && number >= min && number <= max
        ? (int)number
        : throw Mismatch($"a whole number from {min} to {(max == int.MaxValue ? "" : "the limit of ")}{max}");

    /// <summary>One of the given choices, or of all of the enum's; case, hyphens and underscores do not matter.</summary>
    public T AsChoice<T>(params T[] choices)
        where T : struct, Enum
    {
        choices = choices.Length > 0 ? choices : Enum.GetValues<T>();
        var names = Array.ConvertAll(choices, choice => NameOf(choice));
        var text = Node.Value as string ?? "";
        var index = Array.FindIndex(names, name => NearNames.Fold(name) == NearNames.Fold(text));
        var advice = index < 0 && NearNames.Of(text, names) is [var near, ..] ? $"; did you mean \"{near}\"?" : "";
        return index >= 0 ? choices[index] : throw Error($"must be one of {string.Join(", ", names)}, not {Describe()}{advice}");
    }

    /// <summary>The items of a list. A single value is a list of one.</summary>
    public IReadOnlyList<Entry> AsList()
    {
        var list = this;
        return Node.Value is List<Node> items ? items.ConvertAll(item => list with { Node = item }) : [this];
    }

    /// <summary>A list of finite numbers of the given length. A single number stands for that many of it.</summary>
    public double[] AsNumbers(int count) => !IsList ? [.. Enumerable.Repeat(AsNumber(), count)]
        : AsList() is var items && items.Count == count ? [.. items.Select(item => item.AsNumber())]
        : throw Error($"has {items.Count} values, but needs {count}");

    public Section AsSection() =>
        Node.Value is OrderedDictionary<string, Node> table ? new Section(this, table) : throw Mismatch("a table");

    public string Describe() => Node.Value switch
    {
        double number => Show(number),
        string text => $"\"{Shorten(text)}\"",
        bool truth => truth ? "true" : "false",
        List<Node> => "a list",
        null => "null",
        _ => "a table",
    };

    private static string Show(double number) => number.ToString(CultureInfo.InvariantCulture);

    private InputException Mismatch(string wanted) => Error($"must be {wanted}, not {Describe()}");
}
