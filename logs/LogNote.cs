namespace EmbeddedObserver.Logs;

/// <summary>One kind of thing that was skipped, moved or assumed in a file.</summary>
/// <param name="File">The file.</param>
/// <param name="Kind">A stable name for scripts.</param>
/// <param name="Count">How often it happened.</param>
/// <param name="FirstLine">Where it happened first; null when it is not about a line.</param>
/// <param name="Text">The same in words.</param>
internal sealed record LogNote(string File, string Kind, long Count, long? FirstLine, string Text)
{
    public override string ToString() =>
        $"{File}: {Text}{(FirstLine is null ? "" : Count == 1 ? $" (line {FirstLine})" : $" (first on line {FirstLine})")}";
}
