using System.Collections.Concurrent;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using static EmbeddedObserver.Designer.Tests.Regulators.ControlledFleets;

namespace EmbeddedObserver.Designer.Tests.Regulators;

public class LoopCertificateTests
{
    private static readonly ConcurrentDictionary<string, FixedGainDesign> Designs = [];

    public static TheoryData<string> Cases => ["platoon", "prompt platoon", "two inputs", "twin axes", "top-down", "doyle"];

    private static FixedGainDesign Design(string name) => Designs.GetOrAdd(name, _ => ObserverDesigner.Design(name switch
    {
        "platoon" => Platoon(delay: 1),
        "prompt platoon" => Platoon(delay: 0),
        "two inputs" => TwoInputs(),
        "twin axes" => TwinAxes(),
        "top-down" => Reference("top-down", delay: 1, sampleTime: 0.05),
        _ => Doyle(),
    }));

    private static void AssertEdge(WholeLoop inside, WholeLoop outside)
    {
        Assert.InRange(inside.SpectralRadius, 0, 1 - 1e-9);
        Assert.InRange(outside.SpectralRadius, 1 + 1e-9, 2);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_loop_is_stable_just_inside_each_margin_and_unstable_just_outside(string name)
    {
        var design = Design(name);
        foreach (var ideal in (bool[])[false, true])
        {
            var margins = ideal ? design.Controller!.Certificate.StateFeedbackMargins : design.Controller!.Certificate.Margins;
            WholeLoop Loop(double gain = 1, double degrees = 0, double late = 0) => new(design, gain, degrees, late, ideal);
            AssertEdge(Loop(margins.GainHigh!.Value * 0.999), Loop(margins.GainHigh.Value * 1.001));
            AssertEdge(Loop(degrees: margins.PhaseDegrees * 0.999), Loop(degrees: margins.PhaseDegrees * 1.001));
            AssertEdge(Loop(late: margins.DelaySeconds!.Value * 0.98), Loop(late: margins.DelaySeconds.Value * 1.02));
            if (margins.GainLow > 0)
            {
                AssertEdge(Loop(margins.GainLow * 1.001), Loop(margins.GainLow * 0.999));
            }
            else
            {
                Assert.All([0.5, 0.1, 0.01], gain => Assert.True(Loop(gain).SpectralRadius < 1));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_spectral_radius_and_the_LQG_cost_are_those_of_the_whole_fleet(string name)
    {
        var (certificate, loop) = (Design(name).Controller!.Certificate, new WholeLoop(Design(name)));
        Assert.Equal(loop.SpectralRadius, certificate.SpectralRadius, 1e-7);
        Assert.Equal(1, certificate.LqgCost!.Value / loop.Cost(), 1e-7);
        Assert.True(certificate.LqgCostCentralized <= certificate.LqgCost * (1 + 1e-9));
    }

    [Fact]
    public void One_agent_reaches_the_centralized_LQG_cost()
    {
        var certificate =
            ObserverDesigner.Design(TwoInputs() with { Graph = Graph.Named(Topology.Line, 1) }).Controller!.Certificate;
        Assert.Equal(1, certificate.LqgCost!.Value / certificate.LqgCostCentralized, 1e-9);
    }

    [Fact]
    public void The_loop_bears_its_link_delay_margin_and_not_a_step_more()
    {
        var design = Design("top-down");
        var margin = design.Controller!.Certificate.DelayMarginSteps;
        WholeLoop Delayed(int steps) => new(design with { Spec = design.Spec with { DelaySteps = steps } });
        AssertEdge(Delayed(margin), Delayed(margin + 1));
    }

    [Fact]
    public void Doyles_example_warns_that_the_observer_has_eaten_the_margins()
    {
        var certificate = Design("doyle").Controller!.Certificate;
        Assert.InRange(certificate.StateFeedbackMargins.PhaseDegrees, 60, 90);
        Assert.InRange(certificate.Margins.GainHigh!.Value, 1, 1.1);
        Assert.StartsWith("the observer has eaten the regulator's margins", certificate.Warning);
    }

    [Fact]
    public void Either_remedy_that_the_warning_names_wins_the_margins_back()
    {
        var spec = Platoon(delay: 1);
        Assert.StartsWith("the observer has eaten", Design("platoon").Controller!.Certificate.Warning);
        Spec[] remedies =
        [
            spec with { Weights = spec.Weights with { R = 0.01 * spec.Weights.R } },
            spec with { Controller = spec.Controller! with { R = 10 * spec.Controller.R } },
        ];
        Assert.All(remedies, remedy => Assert.Null(ObserverDesigner.Design(remedy).Controller!.Certificate.Warning));
    }

    [Fact]
    public void Ample_margins_bring_no_warning() =>
        Assert.Null(ObserverDesigner.Design(Reference()).Controller!.Certificate.Warning);
}
