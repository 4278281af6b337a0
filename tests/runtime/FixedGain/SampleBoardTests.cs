using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.FixedGain;

public class SampleBoardTests
{
    private const int ByArrival = 0, ByStamp = 1;

    private readonly Counters[] counters = [new(), new()];
    private readonly SampleBoard board;

    public SampleBoardTests() => board = new SampleBoard(
        TestAgent.Shape, 0.1, 16, [(SampleTiming.Arrival, counters[ByArrival]), (SampleTiming.Stamp, counters[ByStamp])])
    { NextStep = 100 };

    [Fact]
    public void Sources_merge_within_a_step_and_nothing_is_used_twice()
    {
        board.Offer(ByArrival, TestAgent.SampleAt(1, u: 0.5), 100);
        board.Offer(ByArrival, TestAgent.SampleAt(2, u: 0.7), 100);
        board.Offer(ByStamp, TestAgent.SampleAt(10, y: 42), 100);
        board.Offer(ByStamp, TestAgent.SampleAt(10.2, y: 44), 100);
        Assert.Equal([(42, 0.6), (double.NaN, double.NaN), (44, double.NaN)], [Take(100), Take(101), Take(102)]);
        Assert.Equal((double.NaN, double.NaN), Take(116));
    }

    [Fact]
    public void A_stamp_outside_the_coming_steps_is_dropped()
    {
        Array.ForEach([9.9, 11.6, 1e300], time => board.Offer(ByStamp, TestAgent.SampleAt(time, y: 1), 100));
        Assert.Equal("Stale 1, Future 2", counters[ByStamp].Summary());
        Assert.Equal((double.NaN, double.NaN), Take(100));
    }

    [Fact]
    public void A_sample_that_repeats_its_time_adds_only_what_is_new()
    {
        board.Offer(ByArrival, TestAgent.SampleAt(5, y: 1), 100);
        board.Offer(ByArrival, TestAgent.SampleAt(5, y: 2), 101);
        board.Offer(ByArrival, TestAgent.SampleAt(5, y: 3, u: 0.5), 102);
        Assert.Equal([(1, double.NaN), (double.NaN, double.NaN), (double.NaN, 0.5)], [Take(100), Take(101), Take(102)]);
        Assert.Equal("Accepted 2, Duplicate 1", counters[ByArrival].Summary());
    }

    [Fact]
    public void A_sensor_that_restarts_its_clock_loses_one_sample()
    {
        Array.ForEach([500, 0, 0.1], time => board.Offer(ByArrival, TestAgent.SampleAt(time, y: time), 100));
        Assert.Equal("Accepted 2, Stale 1, Superseded 1", counters[ByArrival].Summary());
        Assert.Equal(0.1, Take(100).Y);
    }

    [Theory]
    [InlineData(ByArrival, 100L)]
    [InlineData(ByArrival, null)]
    [InlineData(ByStamp, null)]
    public void A_step_gets_the_mean_of_its_inputs_and_the_newest_of_its_outputs(int source, long? arrivalStep)
    {
        board.Offer(source, TestAgent.SampleAt(9.97, y: 1, u: 5), arrivalStep);
        board.Offer(source, TestAgent.SampleAt(9.99, u: -3), arrivalStep);
        board.Offer(source, TestAgent.SampleAt(10.01, y: 2, u: 4), arrivalStep);

        Assert.Equal([(2, 2), (double.NaN, double.NaN)], [Take(100), Take(116)]);
        Assert.Equal("Accepted 3, Superseded 1", counters[source].Summary());
    }

    [Fact]
    public void Under_the_sensor_clock_a_vibration_at_the_rate_of_the_steps_is_averaged_away()
    {
        var timeline = board.CreateTimeline();
        for (var row = 0; row <= 30; row++)
        {
            var u = 0.25 + Math.Cos(Math.Tau * row / 10);
            board.OfferToTimeline(timeline, TestAgent.SampleAt(row / 100.0, y: row, u: u), arrival: 0);
        }

        var sample = new Sample(TestAgent.Shape);
        var steps = new List<(double Y, double U)>();
        while (timeline.Next(sample, now: 0) is not null)
        {
            steps.Add((sample.Y[0], Math.Round(sample.U[0], 12)));
        }

        Assert.Equal([(0, 1.25), (10, 0.25), (20, 0.25), (30, 0.25)], steps);
    }

    private (double Y, double U) Take(long step)
    {
        var sample = new Sample(TestAgent.Shape);
        board.Take(step, sample);
        return (sample.Y[0], sample.U[0]);
    }
}
