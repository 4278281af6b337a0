using EmbeddedObserver.Codegen.Tests.Kalman.Oracle;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

public sealed class OracleTests
{
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(1, Sweep.Designs / 3)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_filter_equals_a_dense_one_on_late_shuffled_repeated_and_missing_samples(int seed) =>
        Assert.InRange(WorstDifference(seed, Precision.Binary64), 0, 1e-9);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_factored_filter_in_float_equals_it_to_the_digits_of_float(int seed) =>
        Assert.InRange(WorstDifference(seed + 1, Precision.Binary32), 0, 2e-4);

    /// <summary>Over agent 1's estimates of all agents, and their covariances.</summary>
    private static double WorstDifference(int seed, Precision precision)
    {
        var random = new RandomFleet(seed);
        var spec = random.Spec;
        var fleet = new TestFleet(Specs.Compile(random.Text, precision));
        var window = spec.Window(1);
        var oracle = new DenseKalman(spec, window);
        var repeats = random.Samples.Where((_, k) => k % 7 == 0).Select(sample => sample with { Arrival = sample.Arrival + 1 });
        var worst = 0.0;
        for (var step = 0; step < RandomFleet.Steps; step++)
        {
            fleet.Advance(step == 0 ? [.. random.Samples, .. repeats] : []);
            if (step % 7 == 0)
            {
                var (state, covariance) = oracle.Run([.. random.Samples.Where(sample => HasReached(spec, sample, step))], step);
                var n = spec.States.Count;
                foreach (var (place, agent) in window.Index())
                {
                    var block = covariance.SubMatrix(place * n, n, place * n, n);
                    var gap = covariance[0, 0] - 2 * covariance[0, place * n] + block[0, 0];
                    double[] expected = [.. state.SubVector(place * n, n), .. block.ToRowMajorArray(), gap];
                    double[] found = [.. fleet.State(1, agent), .. fleet.Covariance(1, agent), fleet.GapVariance(1, agent)];
                    worst = Math.Max(worst, expected.Zip(found, (a, b) => Math.Abs(a - b) / Math.Max(1, Math.Abs(a))).Max());
                }
            }
        }

        return worst;
    }

    /// <summary>
    /// A sample leaves with the first message at or after its arrival, and counts if it is then within the history.
    /// </summary>
    private static bool HasReached(KalmanSpec spec, Sample sample, long step)
    {
        var period = spec.MessagePeriodSteps;
        var received = sample.Agent == 1 ? sample.Arrival : (sample.Arrival + period - 1) / period * period + spec.DelaySteps;
        return received <= step && received - sample.Time.Step <= spec.HistorySteps;
    }
}
