using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Proofs;

public class StabilityProofTests
{
    /// <summary>x[k+1] = x[k] − λx[k−d] is stable for 0 &lt; λ &lt; 2 sin(π/(4d + 2)) (Levin and May 1976).</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(50)]
    public void A_delayed_integrator_is_proven_stable_up_to_its_known_limit_and_no_further(int delay)
    {
        var loop = new CoupledLoop(Fleets.Rows([1 - 1e-10]), Fleets.Rows([-1]), Fleets.Rows([1]), delay);
        var limit = 2 * Math.Sin(Math.PI / (4 * delay + 2));
        Assert.Null(StabilityProof.FindFailure(loop, limit * (1 - 1e-6)));
        Assert.Equal(limit, StabilityProof.FindFailure(loop, limit * (1 + 1e-6))!.Value, 1e-8);
        Assert.Equal((delay, false), StabilityProof.DelayMargin(loop with { Delay = 0 }, limit * (1 - 1e-6)));
    }

    [Theory]
    [InlineData(1e-6, false)]
    [InlineData(-1e-6, true)]
    public void An_unstable_stretch_that_a_fine_grid_would_miss_is_found(double excess, bool stable)
    {
        // The poles are ±√(1 + excess − (λ − 0.37)²), so they leave the circle only within 0.001 of λ = 0.37.
        var root = Math.Sqrt(1 + excess);
        var loop = new CoupledLoop(
            Fleets.Rows([0, root - 0.37], [root + 0.37, 0]), Fleets.Rows([0, 1], [-1, 0]), Matrices.Identity(2), 0);
        var failure = StabilityProof.FindFailure(loop, 1);
        Assert.Equal(stable, failure is null);
        Assert.Equal(0.37, failure ?? 0.37, 1.1e-3);
    }

    [Fact]
    public void The_delay_margin_of_random_loops_is_the_one_that_their_poles_show()
    {
        var (random, finite) = (new Random(1), 0);
        for (var trial = 0; trial < 60; trial++)
        {
            var (n, m) = (random.Next(1, 6), random.Next(1, 4));
            var a = Draw(n, n) + 2 * Matrices.Identity(n);
            var loop = new CoupledLoop(0.9 / Eigenvalues.SpectralRadius(a) * a, 0.3 * Draw(n, m), Draw(m, n), 0);
            Assert.Equal(StableOnGrid(loop), StabilityProof.FindFailure(loop, 1) is null);
            if (StableOnGrid(loop) && StabilityProof.DelayMargin(loop, 1) is var (steps, _))
            {
                Assert.All(
                    Enumerable.Range(0, Math.Min(steps, 8) + 1), delay => Assert.True(StableOnGrid(loop with { Delay = delay })));
                Assert.True(steps > 20 || !StableOnGrid(loop with { Delay = steps + 1 }));
                finite += steps <= 20 ? 1 : 0;
            }
        }

        Assert.InRange(finite, 5, 60);

        Matrix Draw(int rows, int columns) => Matrix.Build.Dense(rows, columns, (_, _) => 2 * random.NextDouble() - 1);

        static bool StableOnGrid(CoupledLoop loop) => Enumerable.Range(0, 21).All(k => loop.SpectralRadius(k / 20.0) < 1);
    }

    [Fact]
    public void A_loop_gain_below_one_bears_every_delay() => Assert.Equal(
        (StabilityProof.MaxDelayMargin, true),
        StabilityProof.DelayMargin(new CoupledLoop(Fleets.Rows([0.5]), Fleets.Rows([0.49]), Fleets.Rows([1]), 0), 1));

    [Fact]
    public void The_spectral_radius_of_a_long_delay_line_is_measured_from_its_decay()
    {
        // z³⁰¹ = 0.2.
        var loop = new CoupledLoop(Fleets.Rows([0]), Fleets.Rows([0.2]), Fleets.Rows([1]), 300);
        Assert.Equal(1, Math.Log(loop.SpectralRadius(1)) / (Math.Log(0.2) / 301), 0.01);
    }
}
