using EmbeddedObserver.Designer;
using static EmbeddedObserver.Logs.Tests.LogReading;

namespace EmbeddedObserver.Logs.Tests.Time;

public sealed class LogTimeTests
{
    [Theory]
    [InlineData("430.05|430.15|430.25", 430.05)]
    [InlineData("-0.1|0|0.1", -0.1)]
    [InlineData("1562227200.1|1562227200.2|1562227200.3", 1562227200.1)]
    [InlineData("1562227200100|1562227200200|1562227200300", 1562227200.1)]
    [InlineData("1562227200100000000|1562227200200000000|1562227200300000000", 1562227200.1)]
    [InlineData("13:44:00|13:44:00.1|13:44:00,200", 49440)]
    [InlineData("1:44:00.0 PM|1:44:00.1 PM|1:44:00.2 PM", 49440)]
    [InlineData("23:59:59.9|00:00:00.0|00:00:00.1", 86399.9)]
    [InlineData("59:59.9|00:00.0|00:00.1", 3599.9)]
    [InlineData("2019-07-04T23:59:59.9Z|2019-07-05T00:00:00Z|2019-07-05 00:00:00.100", 86399.9)]
    [InlineData("2019-07-05T05:29:59.9+05:30|2019-07-04T19:00:00-0500|2019-07-05T01:00:00.1+01", 86399.9)]
    [InlineData("04/07/2019 23:59:59.9|05/07/2019 00:00:00|05/07/2019 00:00:00.1", 86399.9)]
    [InlineData("7/4/2019 23:59:59.9|7/5/2019 00:00:00|7/5/2019 00:00:00.1", 86399.9)]
    [InlineData("31.12.2019 23:59:59,9|01.01.2020 00:00:00,0|1 Jan 2020 00:00:00,1", 86399.9)]
    public void Time_may_start_anywhere_and_be_written_in_many_ways(string times, double start)
    {
        var reading = OfText("time;x\n" + string.Concat(times.Split('|').Select((time, row) => $"{time};{row}\n")));
        Assert.Equal([0, 1, 2], reading.Column(1));
        Assert.Equal(start, reading.Times[0], 1e-6);
    }

    [Fact]
    public void Milliseconds_that_nothing_marks_are_refused_until_the_unit_is_given()
    {
        const string Text = "time,x\n0,1\n100,2\n200,3\n";
        Assert.Contains("advances by 100 a row, but a step is 0.1 s; give its unit with --time-unit", Refusal(Text));
        Assert.Equal([1, 2, 3], OfText(Text, change: request => request with { TimeUnit = "ms" }).Column(1));
        Assert.Equal([1, 2, 3], OfText(Text.Replace("time", "time [ms]", StringComparison.Ordinal)).Column(1));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    [InlineData(1500)]
    [InlineData(1_000_000)]
    public void Rows_in_any_order_give_the_ordered_file(int reach)
    {
        var (times, random) = (Every(0.1, 5000, start: 7).ToArray(), new Random(reach));
        var reading = OfText(Ramp(times.OrderBy(time => 10 * time + random.Next(reach + 1))));
        Assert.Equal(OfText(Ramp(times)).Steps, reading.Steps);
        Assert.Equal(["reordered"], reading.Notes.Select(note => note.Kind));
    }

    [Theory]
    [InlineData(0, 86400)]
    [InlineData(0, -86400)]
    [InlineData(40, 86400)]
    [InlineData(40, -86400)]
    [InlineData(99, 86400)]
    [InlineData(40, 300)]
    [InlineData(40, 1e18)]
    public void A_wild_timestamp_is_skipped_and_makes_no_steps(int row, double shift)
    {
        var reading = OfText(Ramp(Every(0.1, 100).Select((time, k) => k == row ? time + shift : time)));
        Assert.Equal(row == 40 ? 100 : 99, reading.Steps.Count);
        Assert.Equal(99, reading.Column(1).Count(double.IsFinite));
        Assert.Equal(row + 2, Assert.Single(reading.Notes, note => note.Kind == "wild_times").FirstLine);
    }

    [Fact]
    public void A_wrong_time_inside_the_log_does_not_displace_the_row_that_belongs_there()
    {
        var reading = OfText(Ramp(Every(0.1, 100)).Replace("\n2,20\n", "\n8,20\n", StringComparison.Ordinal));
        Assert.Equal((double.NaN, 80), (reading.Column(1)[20], reading.Column(1)[80]));
        Assert.Equal(22, Assert.Single(reading.Notes, note => note.Kind == "conflicts").FirstLine);
    }

    [Fact]
    public void A_gap_is_stepped_through_without_samples()
    {
        var reading = OfText(Ramp([.. Every(0.1, 50), .. Every(0.1, 50, start: 125)]));
        Assert.Equal(Every(0.1, 1300), reading.Times);
        Assert.Equal((1200, 1, 0), (reading.Column(1).Count(double.IsNaN), reading.Count("gaps"), reading.Restarts.Count));
    }

    [Fact]
    public void A_clock_that_jumps_a_day_for_good_starts_a_new_run()
    {
        double[] times = [.. Every(0.1, 50), .. Every(0.1, 50, start: 86405.03)];
        var reading = OfText(Ramp(times));
        Assert.Equal(times, reading.Times);
        Assert.Equal([86405.03], reading.Restarts);
        Assert.Equal(1, reading.Count("restarts"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(46.03)]
    public void A_clock_that_starts_again_is_refused(double from) => Assert.Matches(
        "log.csv:502: goes back to the time of line [0-9]+ .*split the file there",
        Refusal(Ramp(Every(0.1, 500)) +
            string.Concat(Every(0.1, 50, from).Select(time => FormattableString.Invariant($"{time},-1\n")))));

    [Fact]
    public void A_file_that_holds_one_column_after_the_other_or_the_same_rows_twice_is_merged()
    {
        var rows = Every(0.1, 50).Select(time => FormattableString.Invariant($"{time},{time}")).ToList();
        var text = $"time,x,y\n{string.Concat(rows.Concat(rows).Select(row => $"{row},\n"))}" +
            string.Concat(rows.Select(row => $"{row.Replace(",", ",,", StringComparison.Ordinal)}\n"));
        Assert.Equal(Every(0.1, 50).Select(time => new[] { time, time, time }), OfText(text, "x,y").Steps);
    }

    [Fact]
    public void A_clock_too_coarse_for_the_rows_is_refused() => Assert.Matches(
        "log.csv:3: has the time of line 2 but other values.*too coarse",
        Refusal("time,x\n" + string.Concat(Enumerable.Range(0, 50).Select(row => $"13:44:0{row / 10},{row}\n"))));

    [Theory]
    [InlineData(0.01, 1000, true, 100)]
    [InlineData(0.04, 249, true, 100)]
    [InlineData(0.25, 41, true, 101)]
    [InlineData(0.25, 41, false, 41)]
    [InlineData(1, 11, true, 101)]
    [InlineData(1, 11, false, 11)]
    public void At_another_rate_each_sample_belongs_to_the_time_of_its_step(
        double interval, int rows, bool interpolates, int sampled)
    {
        var reading = OfText(Ramp(Every(interval, rows)), change: request => request with { Interpolates = interpolates });
        var present = reading.Steps.Take(reading.Times.Count(time => time <= (rows - 1) * interval))
            .Where(step => double.IsFinite(step[1]));
        Assert.Equal(sampled, present.Count());
        Assert.All(present, step => Assert.Equal(10 * step[0], step[1], 1e-9));
        Assert.Equal(1, reading.Count("other_rate"));
    }

    [Fact]
    public void A_slower_log_is_not_interpolated_across_an_empty_cell_or_a_missing_row() => Assert.Equal(
        [0, 1, 2, double.NaN, double.NaN, double.NaN, 6, double.NaN, double.NaN, double.NaN, 10, 11, 12],
        OfText("time,x\n0,0\n0.2,2\n0.4,\n0.6,6\n1,10\n1.2,12\n").Column(1).Select(value => Math.Round(value, 9)));

    [Fact]
    public void Jitter_in_the_times_does_not_change_the_samples_or_move_the_steps()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 500)
            .Select(k => FormattableString.Invariant($"{5 + 0.1 * k + 0.016 * (random.NextDouble() - 0.5)},{k}\n"));
        var reading = OfText("time,x\n" + string.Concat(rows));
        Assert.Equal(Every(0.1, 500, start: 5), reading.Times);
        Assert.Equal(Every(1, 500), reading.Column(1));
    }

    [Fact]
    public void An_input_stands_between_the_rows_of_a_slower_log_but_not_through_a_gap()
    {
        var reading = OfText(
            "time,x\n0,1\n0.2,2\n0.4,3\n1,4\n",
            change: request => request with { Channels = [request.Channels[0] with { IsHeld = true }] });
        Assert.Equal([1, 1, 2, 2, 3, 3, 3, double.NaN, double.NaN, double.NaN, 4], reading.Column(1));
    }

    [Fact]
    public void Files_of_different_starts_rates_and_phases_share_one_set_of_steps()
    {
        using var folder = new TempFolder();
        var (one, other) =
            (folder.Write("1.csv", Ramp(Every(0.1, 50))), folder.Write("2.csv", Ramp(Every(0.05, 120, start: 0.97))));
        var reading = Of(Request(one) with { Channels = [new LogChannel(one, "x"), new LogChannel(other, "x")] });
        Assert.Equal(Every(0.1, 70), reading.Times);
        Assert.All(reading.Steps, step => Assert.Equal(step[0] < 4.95 ? 10 * step[0] : double.NaN, step[1], 1e-9));
        Assert.All(reading.Steps, step => Assert.Equal(step[0] > 0.95 ? 10 * step[0] : double.NaN, step[2], 1e-9));
    }

    [Fact]
    public void Files_that_share_no_time_are_refused()
    {
        using var folder = new TempFolder();
        var (one, other) =
            (folder.Write("1.csv", Ramp(Every(0.1, 50))), folder.Write("2.csv", Ramp(Every(0.1, 50, start: 3600))));
        var refusal = Assert.Throws<InputException>(() => Of(Request(one) with { Channels = [new(one, "x"), new(other, "x")] }));
        Assert.Matches("2.csv: starts at 3600 s, after .*1.csv ends at 4.9 s", refusal.Message);
    }

    [Fact]
    public void Steps_that_are_read_ahead_are_the_same_up_to_a_fault_and_may_be_left_early()
    {
        using var folder = new TempFolder();
        using var log = Log.Open(Request(folder.Write("log.csv", Ramp(Every(0.1, 10_000)) + "1000,oops\n"), "x"));
        Assert.Equal(0, log.StepsReadAhead().First().Time);

        var values = new List<double>();
        var refusal = Assert.Throws<InputException>(() => values.AddRange(log.StepsReadAhead().Select(step => step.Values[0])));
        Assert.Contains("log.csv:10002: 'oops'", refusal.Message);
        Assert.Equal(Every(1, 9990), values.Take(9990));
    }

    [Fact]
    public void Reading_a_longer_ordered_log_allocates_no_more()
    {
        using var folder = new TempFolder();
        Assert.InRange(Allocated(200_000), 0, Allocated(20_000) + 100_000);

        long Allocated(int rows)
        {
            using var log = Log.Open(Request(folder.Write("log.csv", Ramp(Every(0.1, rows))), "x"));
            var before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(rows, log.Steps().Count());
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }
}
