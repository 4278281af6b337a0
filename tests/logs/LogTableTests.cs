using static System.FormattableString;

namespace EmbeddedObserver.Logs.Tests;

public sealed class LogTableTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void A_sample_table_gives_texts_numbers_a_second_time_and_the_line()
    {
        var path = folder.Write("samples.csv", """
            time_ms,agent,sensor,arrival,value1,value2
            100,1.0,gnss,250,5.5
            100,2.0,"radar",,8.1,-0.2
            50,1.0,input,50,0.25
            """);
        using var table = LogTable.Open(
            path,
            [new("agent", CellKind.Text), new("sensor", CellKind.Text), new("arrival", CellKind.Time, true), new("value1"),
                new("value2", IsOptional: true), new("std1", IsOptional: true)],
            new LogOptions { TimeColumn = "time_ms" });

        Assert.Equal(
            ["4: 0.05 1 input 0.05 0.25 NaN NaN", "2: 0.1 1 gnss 0.25 5.5 NaN NaN", "3: 0.1 2 radar NaN 8.1 -0.2 NaN"],
            table.RowsByTime().Select(row => Invariant($"{row.Line}: {row.Time} {table.Text(row, 0)} {table.Text(row, 1)} ") +
                string.Join(' ', row.Values[2..].Select(value => Invariant($"{value}")))));
        Assert.Equal((true, false, 0.05, 0.1), (table.Has(4), table.Has(5), table.Start, table.End));
        Assert.Equal(["time_unit", "reordered"], table.Notes.Select(note => note.Kind));
    }

    [Fact]
    public void Rows_beyond_what_memory_holds_are_sorted_and_keep_their_order_within_a_time()
    {
        const int Agents = 3, Times = 110_000;
        var rows = from agent in Enumerable.Range(0, Agents) from time in Enumerable.Range(0, Times) select $"{time},{agent}\n";
        using var table = LogTable.Open(folder.Write("log.csv", "time,agent\n" + string.Concat(rows)), [new("agent")]);

        var sorted = table.RowsByTime().Select(row => (int)(Agents * row.Time + row.Values[0])).ToArray();

        Assert.True(sorted.SequenceEqual(Enumerable.Range(0, Agents * Times)));
    }

    [Fact]
    public void Two_passes_can_run_at_once()
    {
        using var table = LogTable.Open(folder.Write("log.csv", LogReading.Ramp(LogReading.Every(1, 20_000))), [new("x")]);
        Assert.Equal(19_999, table.Rows().Zip(table.Rows().Skip(1)).Count(pair => pair.Second.Time == pair.First.Time + 1));
    }

    [Fact]
    public void The_files_of_MRCLAM_are_read_as_they_are()
    {
        var seen = TableReading.Of(Require.Data("mrclam/Robot1_Measurement.dat"), "subject,range,bearing");
        var odometry = TableReading.Of(Require.Data("mrclam/Robot1_Odometry.dat"), "forward velocity,angular velocity");
        var timeless = new LogOptions { TimeColumn = null };
        var barcodes = TableReading.Of(Require.Data("mrclam/Barcodes.dat"), "Subject #,2", timeless);
        var landmarks = TableReading.Of(Require.Data("mrclam/Landmark_Groundtruth.dat"), "1,4", timeless);

        Assert.Equal([1248444189.599, 90, 6.758, -0.005], seen.Rows[1]);
        Assert.Equal(File.ReadLines(Require.Data("mrclam/Robot1_Measurement.dat")).Count() - 4, seen.Rows.Count);
        Assert.Equal([1248444187.156, 0.086, -0.398], odometry.Rows[0]);
        Assert.Equal([double.NaN, 3, 41], barcodes.Rows[2]);
        Assert.Equal([double.NaN, 6, 0.0000457], landmarks.Rows[0]);
        Assert.Equal((20, 15), (barcodes.Rows.Count, landmarks.Rows.Count));
    }

    public void Dispose() => folder.Dispose();
}
