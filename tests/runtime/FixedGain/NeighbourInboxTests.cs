using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Tests.FixedGain;

public class NeighbourInboxTests
{
    private readonly long[] ages = new long[2];

    [Fact]
    public void Each_step_gets_the_first_message_of_step_k_minus_d_in_any_order_and_across_the_wrap() => Fuzz.Run(200, random =>
    {
        var (delay, lead, first) = (random.Next(4), random.Next(1, 6), uint.MaxValue - (uint)random.Next(30));
        var inbox = Started(first, delay, lead);
        var expected = new Dictionary<long, double>();
        for (var k = 0L; k < 60; k++)
        {
            for (var count = random.Next(4); count > 0; count--)
            {
                var (step, value) = (k + random.Next(-8, 9), random.NextDouble());
                var isInTime = step >= k - delay && step <= k + lead && expected.TryAdd(step, value);
                Assert.Equal(isInTime, Offer(inbox, 3, first + (uint)step, value) == Outcome.Accepted);
            }

            var due = k >= delay ? expected.GetValueOrDefault(k - delay, double.NaN) : double.NaN;
            Assert.Equal([.. Enumerable.Repeat(double.NaN, 5), .. Enumerable.Repeat(due, 5)], inbox.Take(0, ages).ToArray());
        }
    });

    [Fact]
    public void Each_cause_of_a_drop_has_its_counter()
    {
        var inbox = Started(100, delay: 0);
        Offer(inbox, 1, 100);
        Offer(inbox, 1, 100);
        Offer(inbox, 1, 99);
        Offer(inbox, 1, 102);
        Assert.Equal(Outcome.Stranger, Offer(inbox, 7, 100));
        inbox.Take(0, ages);
        Assert.Equal("Accepted 1, Duplicate 1, Stale 1, Future 1, Used 1", inbox.Counters[0].Summary());
        Assert.Equal("Missing 1", inbox.Counters[1].Summary());
    }

    [Fact]
    public void Messages_that_come_before_the_first_step_are_kept_for_theirs()
    {
        var inbox = new NeighbourInbox(TestAgent.Definition, TestAgent.Shape, lead: 4);
        Offer(inbox, 1, 50, 0.5);
        inbox.Start(50);
        Assert.False(inbox.Lacks(0));
        Assert.Equal(0.5, inbox.Take(0, ages)[0]);
    }

    // The settling time is 10 steps and the delay is 2.
    [Theory]
    [InlineData(0u, 2u, true)]
    [InlineData(0u, 11u, true)]
    [InlineData(0u, 12u, false)]
    [InlineData(29u, uint.MaxValue, false)]
    [InlineData(30u, uint.MaxValue, true)]
    [InlineData(uint.MaxValue, 0u, true)]
    public void A_sender_is_left_out_only_while_it_converges_and_began_after_the_receiver_had_settled(
        uint age, uint ownAge, bool isUsed)
    {
        var inbox = Started(0, delay: 2);
        Offer(inbox, 1, 0, 0.5, age);
        inbox.Take(ownAge, ages);
        inbox.Take(ownAge, ages);
        Assert.Equal(isUsed ? 0.5 : double.NaN, inbox.Take(ownAge, ages)[0]);
        Assert.Equal(isUsed ? 0 : 1, inbox.Counters[0][Outcome.Converging]);
    }

    private static NeighbourInbox Started(uint step, int delay, int lead = 1)
    {
        var inbox = new NeighbourInbox(TestAgent.Definition, TestAgent.Shape with { DelaySteps = delay }, lead);
        inbox.Start(step);
        return inbox;
    }

    private static Outcome Offer(NeighbourInbox inbox, int sender, uint step, double value = 1, uint age = 1000) => inbox.Offer(
        new NeighbourMessage
        {
            Sender = sender,
            Step = step,
            Age = age,
            Prediction = [value, value, value],
            Error = [value],
            Relative = [value]
        });
}
