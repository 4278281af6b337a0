using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Signals;

/// <summary>
/// A CSV file of numbers that is filled cell by cell. Printing a number costs more than simulating it, so blocks of rows are
/// printed on other threads, a few at a time, and written in order.
/// </summary>
internal sealed class NumberTable
{
    private const int BlockCells = 8192;
    private const int BlocksInFlight = 4;

    private readonly Stream stream;
    private readonly int columns;
    private readonly Queue<Block> printing = new();
    private Block filling;

    public NumberTable(Stream stream, IReadOnlyList<string> header)
    {
        (this.stream, columns, filling) = (stream, header.Count, new Block(header.Count));
        using var csv = new CsvWriter(stream);
        csv.Header(header);
    }

    /// <summary>Adds the next cells. They must not reach past the end of a row.</summary>
    public void Add(params ReadOnlySpan<double> cells)
    {
        cells.CopyTo(filling.Cells.AsSpan(filling.Count));
        filling.Count += cells.Length;
        if (filling.Count == filling.Cells.Length)
        {
            Submit();
            filling = printing.Count < BlocksInFlight ? new Block(columns) : WriteOldest();
        }
    }

    /// <summary>Writes all that is left. Call it once, after the last cell.</summary>
    public void Complete()
    {
        Submit();
        while (printing.Count > 0)
        {
            WriteOldest();
        }
    }

    private void Submit()
    {
        filling.Printed = Task.Run(filling.Print);
        printing.Enqueue(filling);
    }

    private Block WriteOldest()
    {
        var block = printing.Dequeue();
        block.Printed!.GetAwaiter().GetResult().WriteTo(stream);
        block.Count = 0;
        return block;
    }

    private sealed class Block(int columns)
    {
        public double[] Cells { get; } = new double[Math.Max(1, BlockCells / columns) * columns];

        public int Count { get; set; }

        public Task<MemoryStream>? Printed { get; set; }

        private MemoryStream Text { get; } = new();

        public MemoryStream Print()
        {
            Text.SetLength(0);
            using var csv = new CsvWriter(Text);
            for (var first = 0; first < Count; first += columns)
            {
                csv.Numbers(Cells.AsSpan(first, columns));
                csv.EndRow();
            }

            return Text;
        }
    }
}
