using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;

namespace EmbeddedObserver.Runtime.Tests.Nodes.Clocks;

/// <summary>The step is 0.1 s. A run of steps is written with ! for a restart and _ for a step without a sample.</summary>
public class SensorTimelineTests
{
    private readonly Counters counters = new();
    private readonly SensorTimeline timeline;
    private readonly List<double> used = [];

    public SensorTimelineTests() => timeline = new SensorTimeline(Sample.LengthOf(TestAgent.Shape), 0.1, counters);

    [Theory]
    [InlineData(new[] { 12.3, 12.4, 12.7 }, "!123 124 _125 _126 127", "Accepted 3")]
    [InlineData(new[] { 0.05, 0.15, 0.25, 0.35 }, "!1 2 3 4", "Accepted 4")]
    [InlineData(new[] { -0.2, -0.1, 0 }, "!-2 -1 0", "Accepted 3")]
    [InlineData(new[] { 0, 0.1, 0.1, 0.2, 0, 0.3 }, "!0 1 2 3", "Accepted 4, Duplicate 1, Stale 1")]
    [InlineData(new[] { 0, 0.1, 86_400.2, 0.3 }, "!0 1 _2 3", "Accepted 3, Future 1")]
    [InlineData(new[] { 0, 0.1, 5.2, 0.3 }, "!0 1 _2 3", "Accepted 3, Future 1")]
    [InlineData(new[] { 0, 1e300, double.NaN, 1e9, 2e9, 0.1 }, "!0 1", "Accepted 2, Malformed 1, Future 3")]
    [InlineData(new[] { 1e6, 0.1, 0.2 }, "!10000000 !1 2", "Accepted 3, Stale 1")]
    [InlineData(new[] { 0, 0.1, 86_400, 86_400.1 }, "!0 1 !864000 864001", "Accepted 4, Future 1")]
    public void A_burst_gives_an_unbroken_run_that_no_single_time_can_move(double[] times, string steps, string counted)
    {
        Offer(times);
        Assert.Equal(steps, Steps(now: 0));
        Assert.Equal(counted, counters.Summary());
    }

    [Fact]
    public void A_long_gap_is_bridged_once_a_second_sample_bears_it_out()
    {
        Offer(0, 0.1, 60);
        Assert.Equal("!0 1", Steps(now: 100));
        Offer(60.1);
        Assert.Equal(string.Concat(Enumerable.Range(2, 598).Select(step => $"_{step} ")) + "600 601", Steps(now: 100));
    }

    [Fact]
    public void A_moderate_gap_is_believed_when_nothing_contradicts_it()
    {
        Offer(0, 5);
        Assert.Equal("!0", Steps(now: 0.2));
        Assert.EndsWith("_49 50", Steps(timeline.NextDecision), StringComparison.Ordinal);
    }

    [Fact]
    public void A_gap_as_long_as_the_silence_before_it_needs_no_witness()
    {
        Offer(0);
        timeline.Offer(TestAgent.SampleAt(60, y: 1), arrival: 60);
        Assert.EndsWith("_599 600", Steps(now: 60), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(19, "502")]
    [InlineData(20, "!0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19")]
    public void Old_samples_are_stale_until_twenty_in_a_row_show_that_the_sensor_has_restarted(int count, string steps)
    {
        Offer(50, 50.1);
        Steps(now: 0);
        Offer([.. Enumerable.Range(0, count).Select(step => step / 10.0), 50.2]);
        Assert.Equal(steps, Steps(now: 0));
    }

    [Fact]
    public void Of_a_faster_sensor_each_step_takes_the_sample_nearest_to_its_time()
    {
        Offer([.. Enumerable.Range(0, 31).Select(index => index / 100.0)]);
        Assert.Equal("!0 1 2 3", Steps(now: 0));
        Assert.Equal([0, 0.1, 0.2, 0.3], used);
    }

    [Fact]
    public void A_backlog_that_is_never_taken_stops_growing()
    {
        Offer([.. Enumerable.Range(0, 200_000).Select(step => step / 10.0)]);
        Assert.Equal("Accepted 131072, Overflow 68928", counters.Summary());
    }

    [Fact]
    public void Whatever_the_times_each_step_follows_the_last_or_is_a_restart_and_carries_its_own_sample() =>
        Fuzz.Run(300, random =>
    {
        var (subject, sample, time, last) =
            (new SensorTimeline(Sample.LengthOf(TestAgent.Shape), 0.1, new Counters()), new Sample(TestAgent.Shape), 0.0, 0L);
        for (var now = 0.0; now < 20; now += random.NextDouble() / 2)
        {
            time += random.Next(8) > 0
                ? 0.1
                : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-1, 3) + 5 * random.Next(2));
            subject.Offer(TestAgent.SampleAt(time, y: time), now);
            for (; subject.Next(sample, now) is { } tick; last = tick.Step)
            {
                Assert.True(tick.Restart || tick.Step == last + 1);
                Assert.False(Math.Abs(sample.Y[0] - tick.Step * 0.1) > 0.0501);
            }
        }
    });

    private void Offer(params double[] times) =>
        Array.ForEach(times, time => timeline.Offer(TestAgent.SampleAt(time, y: time), arrival: 0));

    private string Steps(double now)
    {
        var (sample, steps) = (new Sample(TestAgent.Shape), new List<string>());
        while (timeline.Next(sample, now) is { } tick)
        {
            steps.Add($"{(tick.Restart ? "!" : double.IsNaN(sample.Y[0]) ? "_" : "")}{tick.Step}");
            used.Add(sample.Y[0]);
        }

        return string.Join(' ', steps);
    }
}
