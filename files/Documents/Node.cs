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

    /// <summary>Of a list inside a list: a row of a matrix.</summary>
    private const int LongestRow = 1000;

    /// <summary>Of a list with the lists inside it. A million edges, or a row for each agent of the largest fleet, fit.</summary>
    private const int MostValues = 3_500_000;

    private static readonly object[] SmallWholeNumbers = [.. Enumerable.Range(0, 1000).Select(number => (object)(double)number)];

    /// <summary>
    /// The column, from 1, of a string's first character, where the line holds it letter for letter; otherwise 0.
    /// </summary>
    public int TextColumn { get; init; }

    /// <summary>Where in the text it begins and ends; both are 0 for a TOML table or a list of them.</summary>
    public int Start { get; init; }

    /// <inheritdoc cref="Start"/>
    public int End { get; init; }

    /// <summary>
    /// Small whole numbers share their boxes, since a long list of them is what takes most memory for its text.
    /// </summary>
    public static object Box(double number) =>
        double.IsInteger(number) && double.IsPositive(number) && number < SmallWholeNumbers.Length
            ? SmallWholeNumbers[(int)number]
            : number;

    /// <summary>Why a list that is being read must be refused, before it fills the memory; null while it may go on.</summary>
    /// <param name="items">Its own, so far.</param>
    /// <param name="isRow">Whether it stands in another list.</param>
    /// <param name="values">All that its key holds so far.</param>
    public static string? Excess(int items, bool isRow, int values) =>
        isRow && items > LongestRow ? $"has a row of more than {LongestRow} values, beyond the limit of any matrix"
        : values > MostValues ? $"has more than {MostValues} values, beyond the limit of any list"
        : null;

    /// <summary>Keys differ by more than their case.</summary>
    public static OrderedDictionary<string, Node> NewTable() => new(StringComparer.OrdinalIgnoreCase);
}
