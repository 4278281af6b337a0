using System.IO.Compression;
using System.Text;

namespace EmbeddedObserver.Logs.Tests.Csv;

public sealed class SavedFormsTests
{
    private const string Clean = "time,Höhe 1,v\n0,1234.5,-2\n0.1,,0.125\n0.2,1236,3\n";

    private static readonly double[][] Expected = [[0, 1234.5, -2], [0.1, double.NaN, 0.125], [0.2, 1236, 3]];

    [Theory]
    [InlineData(Clean)]
    [InlineData("time,Höhe 1,v\r\n0,1234.5,-2\r\n0.1,NaN,0.125\r\n0.2,1236,3")]
    [InlineData("time,Höhe 1,v\r0,1234.5,-2\r0.1,N/A,0.125\r0.2,1236,3\r\u001A")]
    [InlineData("time;Höhe 1;v\n0;1234,5;-2\n0,1;#DIV/0!;0,125\n0,2;1236;3\n;;\n")]
    [InlineData("sep=;\ntime;Höhe 1;v\n0;1.234,5;-2\n0,1;null;0,125\n0,2;1.236;3\n")]
    [InlineData("time\tHöhe 1\tv\n0\t1\u00A0234,5\t−2\n0,1\t-\t0,125\n0,2\t1 236\t3\n")]
    [InlineData("time|Höhe 1|v\n0|1234.5|-2\n0.1|inf|0.125\n0.2|1236|3\n")]
    [InlineData("# time  Höhe_1    v\n  0    1234.5   -2\n  0.1     nan 0.125\n  0.2    1236    3\n")]
    [InlineData("\"time\",\"Höhe 1\",\"v\"\n\"0\",\"1,234.5\",\"-2\"\n\"0.1\",\"\",\"0.125\"\n\"0.2\",\"1,236\",\"3\"\n")]
    [InlineData("time,Höhe 1,v\n0,\"1234,5\",-2\n\"0,1\",,\"0,125\"\n\"0,2\",1236,3\n")]
    [InlineData(" TIME , höhe1 , V ,\n0, 1.2345e3, -2 ,\n\n0.1, , 0.125,\n   \n0.2, +1236.0, 3,\n")]
    [InlineData("Time (s),Höhe 1 [m],v（m/s）\n0,1234.5,(2)\n0.1,,0.125\n0.2,１２３６,3\n")]
    [InlineData("Run 7: time and v of the 5\" wheel\n\nDate,8,10,2019\n" + Clean + "Total,2470.5,1.125\n")]
    [InlineData("time,Höhe 1,v\nms,m,m/s\n0,1234.5,-2\n100,,0.125\ntime,Höhe 1,v\n200,1236,3\n")]
    [InlineData("v,note,Höhe 1,time\n-2,\"a, \"\"b\"\"\nc\",1234.5,0\n0.125,,,0.1\n3,x,1236,0.2\n")]
    [InlineData("time,v,Höhe 1\n0,-2,1234.5\n0.1,0.125\n0.2,3,1236\n0.3,4")]
    [InlineData("time,Höhe 1,v\n0.2,1236,3\n0.1,,0.125\n0,1234.5,\n0,,-2\n")]
    [InlineData("time,Höhe 1,v\n0,1234.5,-2\n# \"paused, briefly\n0.1,,0.125\n0.2,1236,3\n")]
    [InlineData("time,Höhe 1,v,note\n0,1234.5,-2,5\" wheel\n0.1,,0.125,\n0.2,1236,3,6\" wheel\n")]
    public void A_file_as_people_save_it_reads_as_the_clean_one(string text) =>
        Assert.Equal(Expected, LogReading.OfText(text, "Höhe 1,v").Steps);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Every_encoding_reads_alike(int codePage, bool withMark)
    {
        using var folder = new TempFolder();
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(folder.PathOf("log.csv"), [.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(Clean)]);
        Assert.Equal(Expected, LogReading.Of(LogReading.Request(folder.PathOf("log.csv"), "Höhe 1", "v")).Steps);
    }

    [Theory]
    [InlineData(1251, "Скорость")]
    [InlineData(932, "速度表")]
    [InlineData(850, "Höhe")]
    public void The_name_that_is_asked_for_tells_the_code_page(int codePage, string name)
    {
        using var folder = new TempFolder();
        File.WriteAllText(
            folder.PathOf("log.csv"), $"time,a,{name}\n0,1,2\n", CodePagesEncodingProvider.Instance.GetEncoding(codePage)!);
        Assert.Equal([2], LogReading.Of(LogReading.Request(folder.PathOf("log.csv"), name)).Column(1));
    }

    [Fact]
    public void A_gzip_file_reads_as_its_content()
    {
        using var folder = new TempFolder();
        using (var zipped = new GZipStream(File.Create(folder.PathOf("log.csv.gz")), CompressionLevel.Fastest))
        {
            zipped.Write(Encoding.UTF8.GetBytes(Clean));
        }

        Assert.Equal(Expected, LogReading.Of(LogReading.Request(folder.PathOf("log.csv.gz"), "Höhe 1", "v")).Steps);
    }

    [Theory]
    [InlineData("", "log.csv: is empty")]
    [InlineData("time,x\n", "log.csv: has no rows of data")]
    [InlineData("0,1\n0.1,2\n", "log.csv: has no row of column names")]
    [InlineData("PK\u0003\u0004rest", "log.csv: is damaged, or is no Excel workbook")]
    [InlineData("title\ntime,x1,y\n0,1,2\n", "log.csv:2: no column 'x'; the nearest are 'x1', 'y'")]
    [InlineData("time;east;north\n0;1;2\n", "log.csv:1: no column 'x'; the columns are 'time', 'east', 'north'")]
    [InlineData("time,x,x\n0,1,2\n", "log.csv:1: 'x' could be column 2 ('x') or column 3 ('x')")]
    [InlineData("time,x\n0,1\n0.1,about 2\n", "log.csv:3: 'about 2' in column 'x' is not a number")]
    [InlineData("time,x\n0,1\n0.1,1.2.3\n", "log.csv:3: '1.2.3' in column 'x' is not a number")]
    [InlineData("time\tx\n0\t1,234\n1\t1,235\n", "log.csv:2: '1,234' in column 'x' is not clear: its comma could mark")]
    [InlineData("time,x\n0,1\n0.1,2,5\n", "log.csv:3: has 3 cells, but the header has 2")]
    [InlineData("time x y\n0 1 2\n0.1 3\n0.2 1 2\n", "log.csv:3: has 2 cells, but the header has 3")]
    [InlineData("time,x,note\n0,1,\"a\"\n0.1,2,5\" rim\n0.2,3,6\" rim\n", "log.csv:3: a quotation mark in cell 3 is not closed")]
    [InlineData("time,x\nnoon,1\n", "log.csv:2: 'noon' in column 'time' is not a time")]
    public void A_file_that_cannot_be_read_is_refused_with_its_line_and_cause(string text, string expected) =>
        Assert.StartsWith(expected, LogReading.Refusal(text));

    [Fact]
    public void A_shortened_name_lists_the_full_one() => Assert.EndsWith(
        "the nearest is 'SpeedDoppler2'", LogReading.Refusal("time,SpeedDoppler1,SpeedDoppler2\n0,1,2\n", "Speed2"));

    [Fact]
    public void The_exact_name_wins_over_one_in_another_case() =>
        Assert.Equal([2], LogReading.OfText("time,X,x\n0,1,2\n").Column(1));

    [Fact]
    public void Unreadable_cells_and_rows_are_counted_when_the_user_allows_them()
    {
        var reading = LogReading.OfText(
            "time,x\n0,1\n0.1,2x\n0.2,3,4\n0.3,4\n", change: request => request with { SkipUnreadable = true });
        Assert.Equal([1, double.NaN, double.NaN, 4], reading.Column(1));
        Assert.Equal((1, 1), (reading.Count("unreadable_cells"), reading.Count("unreadable_rows")));
    }

    [Fact]
    public void Whatever_is_skipped_is_counted_with_its_first_line()
    {
        var notes = LogReading.OfText("title\ntime,x,y\n0,1,\n0.1,,\nend,,\n0.2,,\n0.3,1", "x,y").Notes;
        Assert.Equal(
            [("title_rows", 1, 1), ("empty_cells", 5, 3), ("rows_without_time", 1, 5), ("cut_rows", 1, 7),
                ("empty_column", 1, null)],
            notes.Select(note => (note.Kind, note.Count, note.FirstLine)));
    }
}
