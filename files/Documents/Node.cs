namespace EmbeddedObserver.Files.Documents;

/// <summary>A TOML or JSON value and the line it starts on.</summary>
/// <param name="Line">From 1.</param>
/// <param name="Value">
/// A double, bool, string, list of nodes or ordered dictionary of nodes; null for JSON's null.
/// </param>
internal readonly record struct Node(int Line, object? Value)
{
    /// <summary>Deeper nesting is refused, so that no file can overflow the stack.</summary>
    public const int MaxDepth = 32;

    /// <summary>
    /// The column, from 1, of a string's first character, where the line holds it letter for letter; otherwise 0.
    /// </summary>
    public int TextColumn { get; init; }

    /// <summary>Keys differ by more than their case.</summary>
    public static OrderedDictionary<string, Node> NewTable() => new(StringComparer.OrdinalIgnoreCase);
}
