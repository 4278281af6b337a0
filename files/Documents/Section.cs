using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files.Documents;

/// <summary>
/// A table of a TOML or JSON file. Keys match in any case. Call <c>Allow</c> before reading, so that a misspelt key is
/// reported as that and not as a missing one.
/// </summary>
internal sealed class Section(Entry entry, OrderedDictionary<string, Node> table)
{
    public string File => entry.File;

    public IEnumerable<string> Keys => table.Keys;

    /// <summary>The value of a key; null where it is absent, or JSON's null.</summary>
    public Entry? this[string key] =>
        table.TryGetValue(key, out var node) && node.Value is not null ? new Entry(File, PathOf(key), node) : null;

    public static Section Load(string path) => Parse(InputFile.ReadText(path), path);

    /// <summary>Reads JSON where the text starts as JSON does, and TOML otherwise, whatever the file is called.</summary>
    public static Section Parse(string text, string file)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException($"{file}: is empty");
        }

        var isJson = text.AsSpan().TrimStart() is ['{' or '/', ..];
        return new Entry(file, "", isJson ? new JsonTree(text, file).Read() : new TomlTree(text, file).Read()).AsSection();
    }

    /// <summary>Refuses any other key, and suggests the nearest of these.</summary>
    public Section Allow(params IReadOnlyList<string> keys) => Allow(keys, _ => null);

    /// <param name="keys">The keys of this table.</param>
    /// <param name="homeOf">Names the table in which a stray key belongs, if there is one.</param>
    /// <param name="hintFor">Gives the advice for a key that other tools have, where the nearest name would mislead.</param>
    public Section Allow(IReadOnlyList<string> keys, Func<string, string?> homeOf, Func<string, string?>? hintFor = null)
    {
        foreach (var (key, node) in table)
        {
            if (!keys.Contains(key, StringComparer.OrdinalIgnoreCase) && (key != "$schema" || entry.Key.Length > 0))
            {
                var advice = hintFor?.Invoke(key) is { } hint ? hint
                    : homeOf(key) is { } home ? $"it belongs {home}"
                    : NearNames.Of(key, keys) is [var near, ..] ? $"did you mean {near}?"
                    : $"the keys here are {string.Join(", ", keys)}";
                throw InputException.At(File, node.Line, $"unknown key {Entry.Shorten(PathOf(key))}; {advice}");
            }
        }

        return this;
    }

    public Entry Required(string key) => this[key] ?? throw Error($"{PathOf(key)} is missing");

    /// <summary>The table under a key; an empty one where it is absent.</summary>
    public Section Table(string key) =>
        this[key]?.AsSection() ?? new Section(new Entry(File, PathOf(key), new Node(entry.Line, null)), Node.NewTable());

    /// <summary>Refuses two keys that say the same thing in different ways.</summary>
    public void AllowOnlyOneOf(string first, string second)
    {
        if (this[first] is not null && this[second] is { } other)
        {
            throw other.Error($"cannot stand beside {first}; keep one of them");
        }
    }

    /// <summary>The N of <c>format = "eobs-KIND/N"</c>, which is 1 where the key is absent. A newer one is refused.</summary>
    public int FormatVersion(string kind, int newest)
    {
        if (this["format"] is not { } format)
        {
            return 1;
        }

        var prefix = $"eobs-{kind}/";
        var text = format.Node.Value as string ?? "";
        if (!text.StartsWith(prefix, StringComparison.Ordinal)
            || !int.TryParse(text.AsSpan(prefix.Length), out var version) || version < 1)
        {
            throw format.Error($"is {format.Describe()}, but a {kind} is needed here, whose format is \"{prefix}{newest}\"");
        }

        return version <= newest
            ? version
            : throw format.Error($"{text} needs a newer eobs; this one reads up to {prefix}{newest}");
    }

    /// <summary>An error at the line where the table starts.</summary>
    public InputException Error(string cause) => InputException.At(File, entry.Line, cause);

    private string PathOf(string key) => entry.Key.Length == 0 ? key : $"{entry.Key}.{key}";
}
