using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

public class SampledModelTests
{
    public static TheoryData<int, bool> DelaysAndSensing =>
        new() { { 0, false }, { 0, true }, { 1, false }, { 1, true }, { 3, false }, { 3, true } };

    [Theory]
    [MemberData(nameof(DelaysAndSensing))]
    public void The_sum_over_modes_is_the_cost_of_the_network_written_out_link_by_link(int delay, bool relative)
    {
        var (spec, model, gains) = Untuned(delay, relative);
        var cost = new FleetCovariance(model, gains, LaplacianSpectrum.Of(spec.Graph)).Cost;
        Assert.Equal(1, cost / new WholeNetwork(spec, gains).Covariance()!.Trace(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(DelaysAndSensing))]
    public void The_gradient_agrees_with_central_differences(int delay, bool relative)
    {
        var (_, model, gains) = Untuned(delay, relative);
        var gradient = model.CostAndGradient(gains, 2.5)!.Value.Gradient;
        var (step, zero) = (Draw(new Random(5), 1e-6), Matrices.Zeros(3, 2));
        foreach (var change in (Gains[])[new(step, zero, zero), new(zero, step, zero), new(zero, zero, step)])
        {
            var difference = (model.Covariance(gains.Plus(1, change), 2.5)! - model.Covariance(gains.Plus(-1, change), 2.5)!)
                .Trace() / 2;
            Assert.Equal(difference, gradient.L.Inner(change.L) + gradient.K.Inner(change.K) + gradient.M.Inner(change.M), 1e-12);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(9)]
    public void The_impulse_response_gives_the_covariance_and_gradients_of_the_Lyapunov_equation(int delay)
    {
        var (_, model, gains) = Untuned(delay, relative: true);
        var loop = model.Loop(gains, 2.5);
        var (expected, actual) =
            (new DelayLine(loop).Solve(withGradient: true)!, new ImpulseResponse(loop).Solve(withGradient: true)!);
        var (covariance, size) = (new ImpulseResponse(loop).Solve(withGradient: false)!.Covariance, expected.Covariance.Norm());
        Assert.InRange((covariance - expected.Covariance).Norm(), 0, 1e-8 * size);
        Assert.InRange((actual.ByNow! - expected.ByNow!).Norm(), 0, 1e-6 * expected.ByNow!.Norm());
        Assert.InRange((actual.ByDelayed! - expected.ByDelayed!).Norm(), 0, 1e-6 * expected.ByDelayed!.Norm());
    }

    [Fact]
    public void Both_methods_have_no_steady_state_for_an_unstable_loop()
    {
        var (_, model, gains) = Untuned(delay: 2, relative: true);
        var loop = model.Loop(gains, 2000);
        Assert.Null(new DelayLine(loop).Solve(withGradient: false));
        Assert.Null(new ImpulseResponse(loop).Solve(withGradient: false));
    }

    [Fact]
    public void Squaring_keeps_the_digits_of_a_variance_twenty_orders_below_another()
    {
        var x = PowerSeries.Of(Fleets.Rows([0.5, 0], [1e9, 0.9]))!.Solve(Fleets.Rows([1e-20, 0], [0, 1]));
        Assert.Equal(1, x[0, 0] / (1e-20 / 0.75), 1e-14);
    }

    [Fact]
    public void Squaring_refuses_a_mode_that_does_not_decay() => Assert.Null(PowerSeries.Of(Fleets.Rows([0.5, 0], [0, 1])));

    private static (Spec, SampledModel, Gains) Untuned(int delay, bool relative)
    {
        var spec = Fleets.RandomPlant(states: 3, outputs: 2, seed: 2) with
        {
            Graph = Graph.FromEdges(4, [(1, 2), (2, 3), (3, 1), (3, 4)]),
            Weights = new Weights(Fleets.Rows([2, 0.5], [0.5, 1]), Fleets.Rows([9, -2], [-2, 4]), Matrices.Identity(3)),
            DelaySteps = delay,
            RelativeSensing = relative,
        };
        var (model, random) = (new SampledModel(spec), new Random(3));
        return (spec, model, new Gains(model.Kalman.Gain, Draw(random, 0.01), Draw(random, relative ? 0.01 : 0)));
    }

    private static Matrix Draw(Random random, double size) =>
        Matrix.Build.Dense(3, 2, (_, _) => size * (2 * random.NextDouble() - 1));
}
