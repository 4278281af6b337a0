using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>The system clock. The wall clock that jumps is one handed to the node, never the machine's.</summary>
public class ClockTests
{
    [Fact]
    public void Steps_are_numbered_from_UTC_and_go_on_unbroken_when_the_wall_clock_jumps()
    {
        using var bench = new Bench(TestFleet.Fast);
        var (clock, started) = (new SettableClock(), DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 20);
        var node = bench.Start(1, bench.RealTime with { WallClock = clock });
        var first = bench.Probe.AwaitStatus(1, status => status.Step is not null);
        Assert.InRange(first.Step!.Value, started, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 20);

        foreach (var seconds in new[] { 3600, -86_400 })
        {
            clock.Offset = TimeSpan.FromSeconds(seconds);
            var status = bench.Probe.AwaitStatus(1, status => Math.Abs(status.Steps!.WallClockOffset!.Value - seconds) < 1);
            Assert.StartsWith("the wall clock has moved by", status.Problems!["wall_clock"], StringComparison.Ordinal);
            Eventually.True(() => node.Loop.Statistics.Step > status.Step + 3);
        }

        node.Dispose();
        var last = node.Loop.Statistics;
        Assert.Equal(first.Step - first.Steps!.Count, last.StepAt(0));
    }

    [Fact]
    public void Nodes_whose_clocks_disagree_both_say_so_and_those_that_agree_use_each_other()
    {
        using var bench = new Bench(TestFleet.Fast);
        bench.Start(1, bench.RealTime with { WallClock = new SettableClock { Offset = TimeSpan.FromSeconds(600) } });
        Array.ForEach([2, 3], agent => bench.Start(agent, bench.RealTime));

        Assert.Matches(
            @"^the clocks disagree: the messages of agent 2 are (599|600)\S* s behind", Complaint(bench, 1, "neighbour 2"));
        Assert.Matches(
            @"^the clocks disagree: the messages of agent 1 are (599|600)\S* s ahead", Complaint(bench, 2, "neighbour 1"));
        var status = bench.Probe.AwaitStatus(2, status => status.Neighbours![1].Counters!["used"] > 10);
        Assert.Equal(0, status.Neighbours![0].Counters!["used"]);
    }

    [Fact]
    public void A_stamped_sample_goes_into_the_step_of_its_time()
    {
        using var bench = new Bench(TestFleet.Fast);
        var firstValid = 0L;
        var node = bench.Start(1, bench.RealTime with
        {
            Sensors = [new SensorOptions { Timing = SampleTiming.Stamp }],
            OnStep = (step, result) => firstValid = firstValid == 0 && result.HasEstimate ? step : firstValid,
        });

        // Only steps that are multiples of 25 are given a sample, until one has come in time.
        Eventually.True(() =>
        {
            var step = (node.Loop.Statistics.Step / 25 + 1) * 25;
            bench.Probe.Feed(1, bench.Fleet.Drive(1, step));
            return Volatile.Read(ref firstValid) != 0;
        });
        Assert.Equal(0, firstValid % 25);
    }

    private static string Complaint(Bench bench, int agent, string key) =>
        bench.Probe.AwaitStatus(
            agent, status => status.Problems!.GetValueOrDefault(key)?.Contains("are 600", StringComparison.Ordinal) == true
            || status.Problems!.GetValueOrDefault(key)?.Contains("are 599", StringComparison.Ordinal) == true).Problems![key];

    private sealed class SettableClock : TimeProvider
    {
        public TimeSpan Offset { get; set; }

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UtcNow + Offset;
    }
}
