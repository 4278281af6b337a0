using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.Kalman.Samples;

public class SampleQueueTests
{
    [Fact]
    public void A_late_sample_keeps_its_time_and_joins_the_next_step() => Assert.Equal(
        ["100: wheels@1 = 1", "101: gnss@0.85 = 1", "102: wheels@1.02 = 1"],
        new SamplePath().Json(At("wheels", 1), At("gnss", 0.85), At("wheels", 1.02)));

    [Fact]
    public void A_sample_between_steps_waits_for_the_step_after_it() => Assert.Equal(
        ["100:", "101: wheels@1.005 = 1", "102:", "103: wheels@1.025 = 1, gnss@1.03 = 1"],
        new SamplePath().Json(At("wheels", 1.005), At("wheels", 1.025), At("gnss", 1.03)));

    [Fact]
    public void A_list_that_spans_steps_gives_each_its_own() => Assert.Equal(
        ["100:", "101: wheels@1.01 = 1", "102:", "103: wheels@1.03 = 1"],
        new SamplePath().Json("""{"time": 1}""", $"[{At("wheels", 1.01)}, {At("wheels", 1.03)}]"));

    [Fact]
    public void One_wild_stamp_costs_one_sample()
    {
        var path = new SamplePath();

        var steps = path.Json(At("wheels", 1), At("wheels", 1.01), At("gnss", 1e9), At("wheels", 1.02), At("wheels", 1.03));

        Assert.Equal(["100: wheels@1 = 1", "101: wheels@1.01 = 1", "102: wheels@1.02 = 1", "103: wheels@1.03 = 1"], steps);
        Assert.Equal(1, path.Counters[Outcome.Future]);
    }

    [Fact]
    public void A_source_that_restarts_is_followed()
    {
        var payloads = Enumerable.Range(0, 3).Select(k => At("wheels", 50 + k / 100.0))
            .Concat(Enumerable.Range(0, 30).Select(k => At("wheels", k / 100.0)));

        Assert.Equal("29: wheels@0.29 = 1", new SamplePath().Json([.. payloads])[^1]);
    }

    [Fact]
    public void A_sample_that_is_too_late_says_by_how_much_and_what_to_raise()
    {
        var path = new SamplePath();

        var steps = path.Json(At("wheels", 1), At("gnss", 0.61), At("gnss", 0.56), At("wheels", 1.01));

        Assert.Equal("101: gnss@0.61 = 1, wheels@1.01 = 1", steps[^1]);
        Assert.Equal(1, path.Counters[Outcome.Stale]);
        Assert.Equal(
            "samples of gnss come 0.45 s late, 0.05 s beyond the history of 0.4 s, and are dropped; "
            + "raise the sensor's latency to 0.45, or runtime.history in the spec",
            path.Problems);
    }

    [Theory]
    [InlineData(double.NaN, true, "1001: gnss@9.854 = 1", "")]
    [InlineData(77, false, "1001: gnss@9.854 = 1", "")]
    [InlineData(9.9, true, "1001: gnss@9.9 = 1", "")]
    [InlineData(-500, true, "1001:", "set timing=arrival")]
    [InlineData(28, true, "1001:", "stamped 17.99 s in the future")]
    public void Under_the_system_clock_a_source_without_a_clock_takes_its_arrival_less_the_latency(
        double stamp, bool byStamp, string step, string problem)
    {
        var path = new SamplePath(timing: byStamp ? SampleTiming.Stamp : SampleTiming.Arrival) { Queue = { NextStep = 1001 } };
        var row = path.Layout.CreateSample();
        row.Time = stamp;
        row.Arrival = 10.004;
        row.Values[path.Layout.PlaceOf("gnss")] = 1;

        path.Queue.Offer(0, row, arrivalStep: 1001);

        Assert.Equal(step, path.Take(1001));
        Assert.Equal(problem == "", path.Problems == "");
        Assert.Contains(problem, path.Problems, StringComparison.Ordinal);
    }

    private static string At(string sensor, double time) =>
        FormattableString.Invariant($$"""{"time": {{time}}, "sensor": "{{sensor}}", "value": 1}""");
}
