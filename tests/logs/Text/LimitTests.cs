using System.IO.Compression;
using System.Text;
using EmbeddedObserver.Logs.Text;
using static EmbeddedObserver.Logs.Tests.TableReading;

namespace EmbeddedObserver.Logs.Tests.Text;

public sealed class LimitTests
{
    [Theory]
    [InlineData("#ROSBAG V2.0\nE\0\0\0", "is a ROS bag; export a topic with: rostopic echo")]
    [InlineData("\u0089MCAP0\r\n\u0001", "is an MCAP file")]
    [InlineData("ULog\u0001\u00125\u0001\0", "is a PX4 ULog file; export it with pyulog")]
    [InlineData("MDF     4.10    \0", "is an MDF file")]
    [InlineData("MATLAB 5.0 MAT-file, Platform: GLNXA64\0", "is a MAT file")]
    [InlineData("PAR1\u0015\u0004\u0015\0", "is a Parquet file")]
    [InlineData("SQLite format 3\0\u0010\0", "is an SQLite database")]
    [InlineData("<?xml version=\"1.0\"?>\n<fcd-export>\n<timestep time=\"0\" x=\"1\"/>", "is an XML file")]
    [InlineData("\u00EF\u00BB\u00BF<gpx><trk></trk></gpx>", "is a GPX track")]
    [InlineData("LOGG\u0090\0\0\0", "is a Vector BLF log")]
    [InlineData("[\n {\"time\": 0, \"x\": 1}]", "is a JSON file")]
    [InlineData("\u0003ö\u0001\u0002,7\n\u0080\u0001 1\n", "is not a text file")]
    public void A_format_that_is_not_read_is_named(string start, string expected) =>
        Assert.Contains($"log: {expected}", Refusal(() => OfBytes(Encoding.Latin1.GetBytes(start), "x")));

    [Theory]
    [InlineData("", "\0", "has no line end in its first 4 MB")]
    [InlineData("time,x\n", "0,1.000000000000000000000000000000000000000000000000000000000000\n",
        "unpacks to more than the limit of 200 times its size")]
    public void A_gzip_file_that_unpacks_without_measure_is_refused(string start, string repeated, string expected)
    {
        var member = Packed(string.Concat(Enumerable.Repeat(repeated, (1 << 20) / repeated.Length)));
        using var folder = new TempFolder();
        File.WriteAllBytes(
            folder.PathOf("log.gz"), [.. Packed(start), .. Enumerable.Repeat(member, 100).SelectMany(bytes => bytes)]);

        Assert.Contains(expected, Refusal(() => LogTable.Open(folder.PathOf("log.gz"), [new("x")]).End));
    }

    [Fact]
    public void A_gzip_file_that_is_cut_off_gives_no_half_number()
    {
        var packed = Packed("time,x\n" + string.Concat(Enumerable.Range(0, 3000).Select(k => $"{k},{1_000_000 + 7 * k}\n")));
        for (var length = packed.Length / 2; length < packed.Length / 2 + 8; length++)
        {
            var rows = OfBytes(packed[..length], "x").Rows;
            Assert.Equal(1_000_000 + 7 * rows[^1][0], rows[^1][1]);
        }
    }

    [Theory]
    [InlineData(
        "$GPGGA,120000.00,1000.0000,N,02000.0000,E,1,08,1.0,10.0,M,0.0,M,,*64\n", "log:2: a line is longer than the limit")]
    [InlineData("time,x\n0,1\n", "log:3: a row is millions of characters long")]
    public void A_line_of_half_a_gigabyte_is_refused_without_being_read(string start, string expected)
    {
        using var folder = new TempFolder();
        using (var file = File.OpenWrite(folder.Write("log", start)))
        {
            file.SetLength(512 << 20);
        }

        Assert.Contains(expected, Refusal(() => Of(folder.PathOf("log"), start[0] == '$' ? "east" : "x")));
    }

    [Fact]
    public void An_interruption_stops_the_first_pass()
    {
        using var folder = new TempFolder();
        using var interruption = new CancellationTokenSource();
        using var table =
            LogTable.Open(folder.Write("log", "time,x\n0,1\n"), [new("x")], new() { Cancellation = interruption.Token });
        interruption.Cancel();
        Assert.Throws<OperationCanceledException>(() => table.End);
    }

    [Fact]
    public void What_is_set_aside_has_no_name_in_the_temporary_folder()
    {
        Require.Linux();
        var block = Enumerable.Range(0, 3 << 20).Select(k => (byte)(k % 251)).ToArray();
        using var spool = new Spool("log");
        for (var i = 0; i < 4; i++)
        {
            spool.Append(block);
        }

        var again = new byte[block.Length];
        spool.Read(2 * block.Length, again);
        Assert.True(block.AsSpan().SequenceEqual(again));
        Assert.Contains(
            Directory.GetFiles("/proc/self/fd"),
            link => new FileInfo(link).LinkTarget?.EndsWith(".tmp (deleted)", StringComparison.Ordinal) is true);
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Lines_are_the_same_wherever_a_block_ends(string end)
    {
        var random = new Random(1);
        var expected = Enumerable.Range(0, 100_000).Select(k => new string('x', k == 500 ? 70_000 : random.Next(3))).ToList();
        using var reader = new LineReader(new StringReader(string.Join(end, expected) + end), "log");
        var lines = new List<string>();
        while (reader.MoveNext())
        {
            lines.Add(reader.Current.ToString());
        }

        Assert.True(expected.SequenceEqual(lines));
    }

    private static byte[] Packed(string text)
    {
        using var bytes = new MemoryStream();
        using (var zipped = new GZipStream(bytes, CompressionLevel.SmallestSize))
        {
            zipped.Write(Encoding.ASCII.GetBytes(text));
        }

        return bytes.ToArray();
    }
}
