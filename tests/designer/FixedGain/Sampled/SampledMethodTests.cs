using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

public class SampledMethodTests
{
    [Fact]
    public void The_lmi_method_runs_the_Kalman_gain_with_the_continuous_coupling()
    {
        var design = ObserverDesigner.Design(Fleets.Example("paper-q5", delay: 0) with { Method = ObserverMethod.Lmi });
        Assert.InRange((design.Sampled.L - ObserverDesigner.Uncoupled(design).Sampled.L).Norm(), 0, 1e-15);
        Assert.InRange((design.Sampled.K - 0.15826 * design.Sampled.L).Norm(), 0, 1e-4 * design.Sampled.K.Norm());
    }

    [Fact]
    public void Given_gains_are_held_over_a_step()
    {
        // For ẋ = −x the sampled gain is (eʰ − 1)L.
        var spec = Fleets.Plant(Fleets.Rows([-1]), Fleets.Rows([1]), Fleets.Rows([1]), 0.1);
        var sampled = ObserverDesigner.Design(Given(spec, Fleets.Rows([2]), 0.25)).Sampled;
        Assert.Equal(2 * (Math.Exp(0.1) - 1), sampled.L[0, 0], 1e-14);
        Assert.Equal(0.5 * (Math.Exp(0.1) - 1), sampled.K[0, 0], 1e-14);
    }

    [Fact]
    public void Coupling_that_is_unstable_once_sampled_is_refused_with_a_remedy()
    {
        var spec = Fleets.Platoon();
        var message = Refusal(Given(spec, ObserverDesigner.Design(spec).Continuous.L, phi: 225));
        Assert.Contains("unstable once sampled every 0.1 s", message);
        Assert.Contains("design.sample_time", message);
    }

    [Fact]
    public void Coupling_that_only_the_delay_upsets_is_refused_with_the_delay_that_it_bears()
    {
        var spec = Given(Fleets.Platoon(), ObserverDesigner.Design(Fleets.Platoon()).Continuous.L, phi: 0.5);
        var margin = ObserverDesigner.Design(spec).Certificate.DelayMarginSteps;
        Assert.Contains($"network.delay_steps up to {margin}.", Refusal(spec with { DelaySteps = margin + 1 }));
    }

    [Fact]
    public void An_own_gain_too_high_for_the_sample_time_is_named()
    {
        var spec = Fleets.Plant(Fleets.Rows([-1]), Fleets.Rows([1]), Fleets.Rows([1]), 0.1);
        Assert.Contains("even without neighbours", Refusal(Given(spec, Fleets.Rows([50]), 0)));
    }

    [Fact]
    public void An_undetectable_plant_is_refused_with_its_continuous_mode()
    {
        var spec = Fleets.Plant(Fleets.Rows([-1, 0], [0, 0.3]), Matrices.Identity(2), Fleets.Rows([1, 0]), 0.1);
        Assert.Contains("not detectable: the mode at 0.3 is unseen", Refusal(spec));
    }

    [Fact]
    public void A_sample_time_that_hides_an_oscillation_is_refused()
    {
        var spec = Fleets.Plant(Fleets.Rows([0.1, Math.PI], [-Math.PI, 0.1]), Matrices.Identity(2), Fleets.Rows([1, 0]), 1);
        Assert.Contains("design.sample_time below 0.32", Refusal(spec));
    }

    [Fact]
    public void A_plant_that_overflows_within_a_step_is_refused() =>
        Assert.Contains(
            "design.sample_time below", Refusal(Fleets.Plant(Fleets.Rows([900]), Fleets.Rows([1]), Fleets.Rows([1]), 1)));

    private static Spec Given(Spec spec, Matrix l, double phi) =>
        spec with { Method = ObserverMethod.Given, Gains = new GivenGains(l, Fleets.Rows([phi])) };

    private static string Refusal(Spec spec) => Assert.Throws<DesignException>(() => ObserverDesigner.Design(spec)).Message;
}
