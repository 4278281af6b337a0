using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Proofs;

public class SwitchingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_best_platoon_gains_have_no_common_Lyapunov_function(int delay) =>
        Assert.Equal(
            new SwitchingClaim(SwitchingVerdict.None), ObserverDesigner.Design(Fleets.Platoon(delay)).Certificate.Switching);

    [Theory]
    [InlineData(0, 6.530065)]
    [InlineData(1, 7.516278)]
    public void Gains_required_to_bear_switching_cost_a_little_more_and_their_function_falls_on_any_links(int delay, double best)
    {
        var design = ObserverDesigner.Design(Fleets.Platoon(delay) with { RequireSwitching = true });
        var (claim, loop) = (design.Certificate.Switching, new SampledModel(design.Spec).Dynamics(Gains.Of(design.Sampled)));
        Assert.Equal(SwitchingVerdict.Proven, claim.Verdict);
        Assert.Equal(best, claim.CostUnconstrained!.Value, 5e-7);
        Assert.InRange(design.Sampled.Cost, 1.001 * best, 1.03 * best);

        var p = Matrices.Identity(5).KroneckerProduct(claim.Lyapunov!);
        for (var links = 0; links < 16; links++)
        {
            var step = loop.OnNetwork(Graph.FromEdges(5, design.Spec.Graph.Edges.Where((_, k) => (links >> k & 1) == 1)));
            Assert.NotNull((p - step.Transpose().Congruence(p)).CholeskyFactor());
        }
    }

    [Theory]
    [InlineData(0.7, true)]
    [InlineData(1.1, false)]
    public void Two_nilpotent_ends_share_a_function_only_while_their_product_contracts(double size, bool proven)
    {
        // Every fixed λ is stable, with poles up to size/2, but alternating the ends multiplies a state by size².
        var (start, end) = (Fleets.Rows([0, size], [0, 0]), Fleets.Rows([0, 0], [size, 0]));
        var claim = SwitchingProof.Decide(
            new CoupledLoop(start, end - start, Matrices.Identity(2), 0), 1, Matrices.Identity(2), hint: null);
        Assert.Equal(proven ? SwitchingVerdict.Proven : SwitchingVerdict.None, claim.Verdict);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void The_circle_criterion_gives_the_verdicts_of_the_semidefinite_program(int delay)
    {
        var loop =
            new SampledModel(Fleets.Platoon(delay)).Dynamics(Gains.Of(ObserverDesigner.Design(Fleets.Platoon(delay)).Sampled));

        // An idle second output changes nothing, except that the criterion no longer applies.
        var padded = loop with { U = loop.U.Append(0 * loop.U), V = loop.V.Stack(0 * loop.V) };
        Assert.Equal(Verdicts(padded), Verdicts(loop));
        Assert.Equal([SwitchingVerdict.Proven, SwitchingVerdict.None], Verdicts(loop).Distinct());

        static IEnumerable<SwitchingVerdict> Verdicts(CoupledLoop loop) => Enumerable.Range(1, 12).Select(
            k => SwitchingProof.Decide(loop, 0.31 * k, Matrices.Identity(loop.V.RowCount), hint: null).Verdict);
    }

    [Fact]
    public void The_barriers_gradient_agrees_with_central_differences()
    {
        var model =
            new SampledModel(Fleets.RandomPlant(states: 3, outputs: 2, seed: 2) with { DelaySteps = 2, RelativeSensing = true });
        var (l, barrier, byX) = (model.Kalman.Gain, new SwitchingBarrier(model, 3), new double[4]);
        var (gains, change) = (new Gains(l, 0.1 * l, l.PointwiseAbs() / 20), new Gains(l.PointwiseAbs(), l, -0.3 * l));
        double[] direction = [0.3, -1, 0.5, 2];
        gains = barrier.Admit(gains);
        barrier.Weigh(1);
        var gradient = barrier.At(gains, new double[4], byX)!.Value.Gradient;
        var slope =
            gradient.L.Inner(change.L) + gradient.K.Inner(change.K) + gradient.M.Inner(change.M) + Flat.Dot(byX, direction);
        Assert.Equal((At(1e-4) - At(-1e-4)) / 2e-4, slope, 1e-4);

        double At(double step) =>
            barrier.At(gains.Plus(step, change), [.. direction.Select(entry => step * entry)], new double[4])!.Value.Value;
    }

    [Fact]
    public void Given_gains_without_a_common_function_are_refused_when_one_is_required()
    {
        var spec = Fleets.Platoon() with { Method = ObserverMethod.Given, RequireSwitching = true, DelaySteps = 1 };
        spec = spec with { Gains = new GivenGains(ObserverDesigner.Design(Fleets.Platoon()).Continuous.L, Fleets.Rows([1.2])) };
        Assert.Contains("design.require_switching", Assert.Throws<DesignException>(() => ObserverDesigner.Design(spec)).Message);
    }
}
