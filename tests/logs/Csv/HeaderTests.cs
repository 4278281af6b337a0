using static EmbeddedObserver.Logs.Tests.TableReading;

namespace EmbeddedObserver.Logs.Tests.Csv;

public sealed class HeaderTests
{
    private static readonly double[][] Expected = [[0, 1.5, -2], [0.1, 2.5, 3]];

    [Theory]
    [InlineData("0,1.5,-2\n0.1,2.5,3\n")]
    [InlineData("0, 1.5, -2\n0.1, 2.5, 3")]
    [InlineData("0;1,5;-2\n0,1;2,5;3\n")]
    [InlineData("0,0 1,5 -2\n0,1 2,5 3\n")]
    [InlineData("  0 \t 1.5 \t -2 \n0.1\t2.5  3\n")]
    [InlineData("# run 7 of 12 on the track\n0.0e+00 1.5e+00 -2.0e+00\n1.0e-01 2.5e+00 3.0e+00\n")]
    [InlineData("Run,7,dry\n0,1.5,-2\n0.1,2.5,3\n")]
    [InlineData("0,1.5,-2,car,\n0.1,2.5,3,car,\n")]
    [InlineData("t [ms],a,b\n0,1.5,-2\n100,2.5,3\n")]
    [InlineData("t,a,b\nms,m,m\n0,1.5,-2\n100,2.5,3\n")]
    [InlineData("00:00:00.0,1.5,-2\n00:00:00.1,2.5,3\n")]
    public void Columns_are_read_by_number_with_or_without_a_header(string text) =>
        Assert.Equal(Expected, OfText(text, "2,3", new LogOptions { TimeColumn = "1" }).Rows);

    [Fact]
    public void Without_a_header_the_first_column_is_the_time_and_that_is_said()
    {
        var reading = OfText("0,1.5,-2\n0.1,2.5,3\n", "2,3");
        Assert.Equal(Expected, reading.Rows);
        Assert.Equal(["no_header"], reading.Notes.Select(note => note.Kind));
    }

    [Fact]
    public void Numbers_in_a_header_are_names_and_not_places()
    {
        Assert.Equal(Expected, OfText("time,2,1\n0,-2,1.5\n0.1,3,2.5\n", "1,2").Rows);
        Assert.Contains("no column '3'", Refusal(() => OfText("time,2,1\n0,-2,1.5\n", "3")));
    }

    [Theory]
    [InlineData("# Time [s]    lane pos [m]    v[m/s] \n0 \t 1.5 \t -2 \n0.1 \t  2.5 \t 3 \n")]
    [InlineData("# Time [ms] lane pos [m] v [m/s]\n0 1.5 -2\n100 2.5 3\n")]
    [InlineData("% time (s) lane_pos (m) v\n0 1.5 -2\n% paused\n0.1 2.5 3\n")]
    [InlineData("// time, lane pos, v\n0 1.5 -2\n0.1\t2.5 3\n")]
    [InlineData("# time lane_pos v\n0,1.5,-2\n0.1,2.5,3\n")]
    [InlineData("# time lane_pos v\n# ms m m/s\n0 1.5 -2\n100 2.5 3\n")]
    [InlineData("# time lane_pos v logged by hand\n# time lane_pos v\n0 1.5 -2\n0.1 2.5 3\n0.2 1")]
    [InlineData("time\tlane pos\tv\n0\t1.5\t-2\n0.1 2.5\t\t3\n")]
    [InlineData("# time lane_pos v\n0 1.5 -2 # the start\n0.1 2.5 3\n")]
    [InlineData("%time,lane_pos,v\n0,1.5,-2\n0.1,2.5,3\n")]
    [InlineData("#Name,\"Time\",\"lane pos\",\"v\"\n#Unit,\"ms\",\"m\",\"m/s\"\n0,1.5,-2\n100,2.5,3\n")]
    [InlineData("Channel,Time,lane pos,v\nUnits,s,m,m/s\n0,1.5,-2,\n0.1,2.5,3,\n")]
    [InlineData("#,time,lane pos,v\n0,1.5,-2\n0.1,2.5,3\n")]
    [InlineData("#Fields: time lane_pos v\n0 1.5 -2\n0.1 2.5 3\n")]
    [InlineData("time,lane pos,v,comment\n0,1.5,-2\n0.1,2.5,3\n")]
    public void A_header_in_a_comment_or_with_a_label_names_the_right_columns(string text) =>
        Assert.Equal(Expected, OfText(text, "lane pos,v").Rows);

    [Theory]
    [InlineData("Run,time,x,y\n0,1,2\n0.1,1,2\n")]
    [InlineData("time,gear,x,y\n0,1,2\n0.1,1,2\n")]
    [InlineData("time lane x y\n0 1 2\n0.1 1 2\n")]
    public void A_header_longer_than_every_row_is_refused_where_nothing_shows_the_spare_name(string text) =>
        Assert.Contains("log.csv:1: the header has 4 names, but no row has more than 3 cells", Refusal(() => OfText(text, "x")));

    [Fact]
    public void One_full_row_far_down_shows_that_the_others_are_only_short()
    {
        var text = "time,x,y\n" + string.Concat(Enumerable.Range(0, 1500).Select(k => $"{k},1\n")) + "1500,1,2\n";
        Assert.Equal([1500, 1, 2], OfText(text, "x,y").Rows[^1]);
    }

    [Theory]
    [InlineData("time,x\n2000:604799.9,1\n2001:0.0,2\n", "time", null)]
    [InlineData("time,x\n2000 604799.9,1\n2001 0.0,2\n", "time", null)]
    [InlineData("time,x\n976:604799.9,1\n977:0.0,2\n", "time", null)]
    [InlineData("week,tow,x\n2000,604799.9,1\n2001,0,2\n", "tow", "week")]
    [InlineData("week,tow_ms,x\n2000,604799900,1\n2001,0,2\n", "tow_ms", "week")]
    [InlineData("tow,x\n604799.9,1\n0,2\n", "tow", null)]
    [InlineData("% program : RTKPOST\n%  GPST          x(m)\n2000 604799.900   1\n2001      0.000   2\n", "GPST", null)]
    [InlineData("% GPST , x(m),y(m)\n2000,604799.900,  1, 5\n2001,0.000,  2, 6\n", "GPST", null)]
    public void GPS_time_counts_from_the_start_of_its_first_week(string text, string time, string? week) =>
        Assert.Equal(
            [[604799.9, 1], [604800, 2]], OfText(text, "x", new LogOptions { TimeColumn = time, WeekColumn = week }).Rows);

    [Theory]
    [InlineData("[column names]\nsats time x\n\n[data]\n008 101559.90 +001.0\n008 101600.00 +002.0\n", null)]
    [InlineData("time,x\n101559.9,1\n101600,2\n", "hhmmss")]
    public void A_clock_written_as_one_number_runs_on_evenly(string text, string? unit) =>
        Assert.Equal([[36959.9, 1], [36960, 2]], OfText(text, "x", new LogOptions { TimeUnit = unit }).Rows);

    [Fact]
    public void A_receivers_own_sentences_are_a_table_by_number() => Assert.Equal(
        [[5.1, 7], [5.2, 8]], OfText("$GPFPD,2000,5.1,7,05*4F\n$GPFPD,2000,5.2,8,05*43\n", "4", new() { TimeColumn = "3" }).Rows);

    [Fact]
    public void A_stray_byte_does_not_garble_the_names_of_a_UTF8_file() =>
        Assert.Equal([[0, 1]], OfBytes([.. "time,Größe ü,note\n0,1,"u8, 0xE9, 10], "Größe ü").Rows);

    [Fact]
    public void A_date_and_a_clock_under_one_name_are_one_column() => Assert.Equal(
        [[86399.9, 1, 5], [86400, 2, 6]],
        OfText("% time  x(m) y(m)\n2020/01/14 23:59:59.900  1 5\n2020/01/15 00:00:00.000  2 6\n", "x,y").Rows);

    // Week 2000 began on 6 May 2018, when GPS time was 18 s ahead of UTC.
    [Theory]
    [InlineData("2000:86418.5", "2018-05-07T00:00:00.5Z", 86418.5)]
    [InlineData("2018-05-07T00:00:00.5Z", "2000:86418.5", 0.5)]
    [InlineData("00:00:00.5", "2000:86418.5", 0.5)]
    public void Files_in_GPS_time_and_in_UTC_share_one_clock(string first, string second, double expected)
    {
        using var folder = new TempFolder();
        var origin = new LogOrigin();
        foreach (var time in (string[])[first, second])
        {
            Assert.Equal([expected], Of(folder.Write("log.csv", $"time,x\n{time},1\n"), "x", origin: origin).Column(0));
        }
    }
}
