using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Logs.Tests;

/// <summary>All that a <see cref="LogTable"/> gave: each row's time followed by its values, and the notes.</summary>
internal sealed record TableReading(List<double[]> Rows, IReadOnlyList<LogNote> Notes)
{
    public static TableReading Of(string path, string columns, LogOptions? options = null, LogOrigin? origin = null)
    {
        using var table = LogTable.Open(path, [.. columns.Split(',').Select(name => new LogColumn(name))], options, origin);
        return new TableReading([.. table.Rows().Select(row => (double[])[Math.Round(row.Time, 6), .. row.Values])], table.Notes);
    }

    public static TableReading OfText(string text, string columns, LogOptions? options = null)
    {
        using var folder = new TempFolder();
        return Of(folder.Write("log.csv", text), columns, options);
    }

    public static TableReading OfBytes(byte[] bytes, string columns, LogOptions? options = null)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.PathOf("log"), bytes);
        return Of(folder.PathOf("log"), columns, options);
    }

    public static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;

    /// <summary>Column 0 is the time.</summary>
    public double[] Column(int index) => [.. Rows.Select(row => row[index])];

    public long Count(string kind) => Notes.Where(note => note.Kind == kind).Sum(note => note.Count);
}
