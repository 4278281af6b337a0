using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Tests.Simulation;

public sealed class LinkFaultTests
{
    [Theory]
    [InlineData(0, "kind = 'loss', probability = 0.2", 0, 0.2)]
    [InlineData(0, "kind = 'burst-loss', probability = 0.3, burst_time = 0.5", 0, 0.3)]
    [InlineData(0, "kind = 'delay', delay = 0.04", 0, 0)]
    [InlineData(0, "kind = 'delay', delay = 0.03, jitter = 0.08", 0.75, 0)]
    [InlineData(1, "kind = 'delay', delay = 0.1, jitter = 0.1", 0.5, 0)]
    [InlineData(0, "kind = 'reorder', probability = 0.1", 0.1, 0)]
    [InlineData(1, "kind = 'reorder', probability = 0.1", 0, 0)]
    [InlineData(0, "kind = 'broker-restart', from = 100, to = 350", 0, 0.25)]
    public void The_shares_of_late_and_lost_messages_are_those_asked_for(int delay, string fault, double late, double lost)
    {
        var links =
            (delay == 0 ? Bench.Platoon : Bench.DelayedPlatoon).Run($"duration = 1000\nfault = [{{ {fault} }}]").Record.Links;

        Assert.Equal(80_000, links.Sum(link => link.Sent));
        Assert.Equal(late, links.Sum(link => link.Late) / 80_000.0, late == 0 ? 0 : 0.01);
        Assert.Equal(lost, links.Sum(link => link.Lost) / 80_000.0, lost == 0 ? 0 : 0.015);
    }

    [Fact]
    public void Bursts_have_their_mean_length()
    {
        var arrives = Bench.Platoon.Watch(
            "duration = 5000\nfault = [{ kind = 'burst-loss', probability = 0.3, burst_time = 0.8 }]",
            world => world.Conditions.InTime(3));
        var bursts = arrives.Zip(arrives.Skip(1)).Count(pair => pair.First && !pair.Second);

        Assert.Equal(8, arrives.Count(arrived => !arrived) / (double)bursts, 0.5);
    }

    [Fact]
    public void A_partition_cuts_only_the_links_across_it()
    {
        var links =
            Bench.Platoon.Run("duration = 10\nfault = [{ kind = 'partition', agents = [1, 2], from = 2, to = 5 }]").Record.Links;

        Assert.Equal<LinkStatistics>([new(2, 3, 100, 70, 0), new(3, 2, 100, 70, 0)], links.Where(link => link.Lost > 0));
    }

    [Fact]
    public void A_killed_node_has_no_estimate_until_it_starts_afresh_from_its_sample()
    {
        var trace = Bench.Platoon.Run(
            "duration = 10\nplant.kind = 'vehicles'\nfault = [{ kind = 'kill', agents = 1, from = 2, to = 5 }]")
            .Record.Trace;
        var speeds = trace.Series(1, point => point.Estimates[0], 1);

        Assert.Equal(Enumerable.Range(20, 30), speeds.Index().Where(step => double.IsNaN(step.Item)).Select(step => step.Index));
        Assert.InRange(speeds[19], 15, 40);
        Assert.InRange(speeds[50], -15, 15);
    }
}
