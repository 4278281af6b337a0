using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.Sensors;

public class MissedStepsTests
{
    private const double Kept = double.NaN;

    [Theory]
    [InlineData(new[] { 0.08, 0.08, 9, 0.08, 0.1 }, 0.0, "come 0.08 s late", "--latency 0.12 ")]
    [InlineData(new[] { 0.21, Kept, 0.21, Kept, 0.21 }, 0.2, "a step waits 0.2 s", "--latency 0.26 ")]
    [InlineData(new[] { 7200.0, 7200, 7200 }, 0.0, "7200 s behind the node's clock", "timing=arrival")]
    [InlineData(new[] { -18.0, -18, -18 }, 0.0, "18 s ahead of the node's clock", "timing=arrival")]
    [InlineData(new[] { 0.3, 0.3, 0.3 }, null, "0.3 s after those of the first source", "name this source first")]
    public void Dropped_samples_say_by_how_much_they_miss_and_what_to_set(
        double[] delays, double? latency, string finding, string advice)
    {
        var problem = After(delays).Problem("gnss", latency);
        Assert.Contains(finding, problem, StringComparison.Ordinal);
        Assert.Contains(advice, problem, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stray_late_sample_or_a_trouble_that_has_passed_is_no_problem()
    {
        Assert.Null(After([Kept, 0.5, Kept, 0.5]).Problem("gnss", 0));
        Assert.Null(After([0.5, 0.5, 0.5, .. Enumerable.Repeat(Kept, 8)]).Problem("gnss", 0));
    }

    private static MissedSteps After(double[] delays)
    {
        var missed = new MissedSteps();
        Array.ForEach(delays, missed.Add);
        return missed;
    }
}
