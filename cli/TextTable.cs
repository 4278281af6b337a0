namespace EmbeddedObserver.Cli;

/// <summary>Columns of plain text: the first flush left, the others flush right.</summary>
internal static class TextTable
{
    public static void Write(TextWriter output, IEnumerable<IReadOnlyList<string>> rows, int gap = 3)
    {
        var cells = rows.ToList();
        var widths = Enumerable.Range(0, cells.Max(row => row.Count))
            .Select(column => cells.Max(row => column < row.Count ? row[column].Length : 0)).ToList();
        foreach (var row in cells)
        {
            var padded = row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]));
            output.WriteLine($"  {string.Join(new string(' ', gap), padded)}".TrimEnd());
        }
    }
}
