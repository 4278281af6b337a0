using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Replay.Samples;

namespace EmbeddedObserver.Hil.Tests.Replay.Samples;

public sealed class TimelineTests : IDisposable
{
    private const string Header = "time,agent,sensor,other,arrival,value1,value2\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_sample_goes_to_the_first_step_at_or_after_its_arrival_and_a_step_keeps_the_order_of_the_table() => Assert.Equal(
        ["11: 1 input 1.02 3", "13: 2 radar>1 1.3 2", "13: 1 gnss 1.05 1", "14: 2 gnss 1.31 4"],
        Cars.Listed(Cars.Spec, Table("1.3,2,radar,1,,2\n1.05,1,GNSS,,1.21,1\n1.02,1,input,,,3\n1.31,2,gnss,,1.0,4\n")));

    [Fact]
    public void The_steps_run_from_the_earliest_time_to_the_last_arrival_and_rows_without_values_count() => Assert.Equal(
        [-2, -1, 0, 1, 2, 3], Cars.Steps(Cars.Spec, Table("-0.15,1,gnss,,,\n0,1,gnss,,0.25,1\n")).Select(step => step.Number));

    [Fact]
    public void A_wild_arrival_does_not_prolong_the_replay() =>
        Assert.InRange(Cars.Steps(Cars.Spec, Table("0,1,gnss,,1e6,1\n0.1,1,gnss,,,1\n")).Count, 2, 10);

    [Fact]
    public void After_a_long_gap_the_observers_start_over() => Assert.Equal(
        [(0, true), (1, false), (500, true), (501, false)],
        Cars.Steps(Cars.Spec, Table("0,1,gnss,,,1\n0.1,1,gnss,,,1\n50,1,gnss,,,1\n50.1,1,gnss,,,1\n") with { MaxGap = 10 })
            .Select(step => ((int)step.Number, step.IsStart)));

    [Theory]
    [InlineData("0,3,gnss,,,1", "samples.csv:2: '3' is no agent; the design has agents 1 to 2")]
    [InlineData("0,1,gps,,,1", "samples.csv:2: 'gps' is no sensor of the design; it has gnss, radar, input")]
    [InlineData("0,1,gnss,,,1,2", "samples.csv:2: 'gnss' has 1 value, but this row has a value2")]
    public void A_row_that_is_not_the_designs_is_refused_or_on_request_counted(string row, string expected)
    {
        var options = Table($"{row}\n0.1,1,gnss,,,5\n");
        Assert.Contains(expected, Refusal(options));
        Assert.Equal(["1: 1 gnss 0.1 5"], Cars.Listed(Cars.Spec, options with { SkipUnreadable = true }));
    }

    [Fact]
    public void A_log_that_is_no_sample_table_is_told_to_name_its_columns() => Assert.Contains(
        "name its columns with --output",
        Refusal(new() { Logs = [folder.Write("a.csv", "time,x\n0,1\n")] }));

    [Fact]
    public void An_open_fleet_takes_any_ids_and_an_agent_is_present_from_its_first_sample_to_its_last()
    {
        using var log = Cars.Log(Cars.Open, Table("0,700,gnss,,,1\n0.25,42,gnss,,,1\n0.3,42,radar,700,0.45,1\n0.6,9,gnss,,,1\n"));
        var attendance = new Attendance(log);

        Assert.Equal([9, 42, 700], Enumerable.Range(1, log.Spec.Graph.Agents).Select(log.Roster.NumberOf));
        Assert.Equal([2, 3, 4, 5], Enumerable.Range(0, 8).Where(step => attendance.IsPresent(2, step)));
        Assert.Equal(3, log.ByTime().Single(sample => sample.Header.Sensor == 1).Header.Other);
    }

    [Fact]
    public void The_truth_is_interpolated_the_shorter_way_round_and_only_near_its_rows()
    {
        var spec = KalmanSpecReader.Parse(Cars.Text.Replace("[agent]", "[agent]\nangles = [\"position\"]"));
        var log = folder.Write("log.csv", "time,X,T\n0,1,\n0.08,,3.1\n0.12,,-3\n0.5,1,-2\n");
        var options = new ReplayOptions { Logs = [log], Outputs = ["X,-"], Truth = ["T,-"] };

        // Half way from 3.1 to 2π − 3 lies beyond π.
        Assert.Equal(
            [double.NaN, Math.Round((3.1 - 3 - Math.Tau) / 2, 9), double.NaN, double.NaN, double.NaN, -2],
            Cars.Steps(spec, options).Select(step => Math.Round(step.Truth[1][0], 9)));
    }

    [Fact]
    public void A_start_at_the_truth_waits_until_every_agent_has_one()
    {
        var log = folder.Write("log.csv", "time,X1,X2,T1,T2\n0,1,1,1,\n0.1,1,1,1,\n0.2,1,1,1,1\n0.3,1,1,1,1\n");
        var options = new ReplayOptions { Logs = [log], Outputs = ["X{i}"], Truth = ["T{i}"], StartStd = [0.1] };

        Assert.Equal([(2, true), (3, false)], Cars.Steps(Cars.Spec, options).Select(step => ((int)step.Number, step.IsStart)));
    }

    [Fact]
    public void Files_on_different_clocks_are_refused()
    {
        string[] logs = [folder.Write("a.csv", "time,x\n0,1\n0.1,1\n"), folder.Write("b.csv", "time,x\n900,1\n900.1,1\n")];
        Assert.Contains("must share a clock", Refusal(new() { Logs = logs, Outputs = ["x"] }));
    }

    [Fact]
    public void Inputs_that_are_faster_than_the_steps_give_fixed_gains_their_mean_over_time()
    {
        var track = new Track(step: 0.1, reach: 0.2, memory: 1, isAngle: false);
        track.Add(-0.03, 4);
        track.Add(0.025, 8);
        track.Add(0.1, 100);

        Assert.Equal(0.25 * 4 + 0.75 * 8, track.MeanHeld(0), 1e-12);
    }

    private static string Refusal(ReplayOptions options) =>
        Assert.Throws<InputException>(() => Cars.Steps(Cars.Spec, options)).Message;

    private ReplayOptions Table(string rows) => new() { Logs = [folder.Write("samples.csv", Header + rows)] };
}
