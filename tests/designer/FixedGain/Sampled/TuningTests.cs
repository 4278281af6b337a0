using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

public class TuningTests
{
    /// <summary>The figures were computed with SciPy, the tuned ones by a Nelder–Mead search.</summary>
    [Theory]
    [InlineData("paper-q5", 0, 3.596913, 3.742275, 3.596575)]
    [InlineData("paper-q5", 1, 3.600831, 3.742275, 3.596575)]
    [InlineData("paper-q25", 0, 2.868985, 3.407407, 2.864505)]
    [InlineData("paper-q25", 1, 2.883188, 3.407407, 2.864505)]
    [InlineData("platoon", 0, 6.530065, 10.329657, 5.621909)]
    [InlineData("platoon", 1, 7.516278, 10.329657, 5.621909)]
    public void The_examples_reach_the_reference_costs(
        string example, int delay, double tuned, double uncoupled, double centralized)
    {
        var sampled = ObserverDesigner.Design(Fleets.Example(example, delay)).Sampled;
        Assert.InRange(sampled.Cost, centralized, tuned + 5e-7);
        Assert.Equal(uncoupled, sampled.CostUncoupled, 5e-7);
        Assert.Equal(centralized, sampled.CostCentralized, 5e-7);
    }

    [Theory]
    [MemberData(nameof(PublicData.CompleibPlants), MemberType = typeof(PublicData))]
    public void Every_COMPleib_plant_is_tuned_to_less_than_its_uncoupled_cost(string name)
    {
        var plant = new PublicData($"plants/{name}.json");
        var design = ObserverDesigner.Design(
            Fleets.Plant(plant["A"], plant["B"], plant["C"], 0.5 / Eigenvalues.SpectralRadius(plant["A"])));
        var (least, uncoupled) = (design.Sampled.CostCentralized, design.Sampled.CostUncoupled);
        Assert.InRange((design.Sampled.Cost - least) / (uncoupled - least), 0, 0.9);
        var loop = new SampledModel(design.Spec).Dynamics(Gains.Of(design.Sampled));
        Assert.All(Enumerable.Range(0, 11), k => Assert.True(loop.SpectralRadius(design.Certificate.LambdaMax * k / 10) < 1));
    }

    [Fact]
    public void The_same_spec_gives_the_same_bytes()
    {
        var spec = Fleets.Platoon(delay: 1) with { Graph = Fleets.RandomGraph(450, 500, seed: 1) };
        Assert.Equal(DesignFile.ToJson(ObserverDesigner.Design(spec)), DesignFile.ToJson(ObserverDesigner.Design(spec)));
    }

    [Fact]
    public void The_units_of_an_output_do_not_change_the_cost()
    {
        var spec = Fleets.RandomPlant(states: 4, outputs: 2, seed: 1) with { RelativeSensing = true };
        var unit = Fleets.Rows([1e7, 0], [0, 1e-7]);
        var back = unit.Inverse();
        var weights = spec.Weights with { Q1 = back.Congruence(spec.Weights.Q1), Q2 = back.Congruence(spec.Weights.Q2) };
        var scaled =
            ObserverDesigner.Design(spec with { Agent = spec.Agent with { C = unit * spec.Agent.C }, Weights = weights });
        Assert.Equal(1, scaled.Sampled.Cost / ObserverDesigner.Design(spec).Sampled.Cost, 1e-7);
    }

    [Fact]
    public void States_of_very_different_sizes_are_tuned_and_verified()
    {
        var (spec, unit) = (Fleets.Platoon(delay: 1), Fleets.Rows([1e6, 0, 0], [0, 1, 0], [0, 0, 1e-6]));
        var back = unit.Inverse();
        var agent = spec.Agent with { A = unit * spec.Agent.A * back, Bd = unit * spec.Agent.Bd, C = spec.Agent.C * back };
        var design = ObserverDesigner.Design(spec with { Agent = agent });

        // The cost is now the position's alone, so it cannot be worse at that than gains which also weigh the other states.
        var balanced = ObserverDesigner.Design(spec).Certificate.ErrorStd.Rows.Column(0);
        Assert.InRange(design.Sampled.Cost, design.Sampled.CostCentralized, 1e12 * balanced.DotProduct(balanced));
        Assert.All(Verifier.Check(design), finding => Assert.Null(finding.Fault));
    }

    [Fact]
    public void Two_equal_outputs_are_worth_one_of_twice_the_weight()
    {
        var agent = Fleets.Platoon().Agent;
        var twice = ObserverDesigner.Design(Fleets.Plant(agent.A, agent.Bd, agent.C.Stack(agent.C), 0.1));
        var once = ObserverDesigner.Design(Fleets.Plant(agent.A, agent.Bd, Math.Sqrt(2) * agent.C, 0.1));
        Assert.Equal(1, twice.Sampled.Cost / once.Sampled.Cost, 1e-8);
    }

    [Fact]
    public void An_unseen_stable_state_adds_its_own_variance()
    {
        // The second state has ẋ = −2x + d, whose variance is 1/4, on each of 6 agents.
        var both =
            ObserverDesigner.Design(Fleets.Plant(Fleets.Rows([1, 0], [0, -2]), Matrices.Identity(2), Fleets.Rows([1, 0]), 0.1));
        var seen = ObserverDesigner.Design(Fleets.Plant(Fleets.Rows([1]), Matrices.Identity(1), Fleets.Rows([1]), 0.1));
        Assert.Equal(seen.Sampled.Cost + 1.5, both.Sampled.Cost, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Agents_without_links_get_the_Kalman_filter(int agents)
    {
        var design = ObserverDesigner.Design(Fleets.Platoon() with { Graph = Graph.FromEdges(agents, []) });
        Assert.True(Gains.Of(design.Sampled).IsUncoupled);
        Assert.Equal(agents * 10.329657 / 5, design.Sampled.Cost, 1e-6);
        Assert.Equal(design.Sampled.Cost, design.Sampled.CostCentralized, 1e-9);
    }

    [Fact]
    public void Two_platoons_that_do_not_meet_cost_twice_as_much_as_one()
    {
        var graph = Graph.FromEdges(10, Enumerable.Range(1, 9).Where(i => i != 5).Select(i => (i, i + 1)));
        Assert.Equal(2 * 6.530065, ObserverDesigner.Design(Fleets.Platoon() with { Graph = graph }).Sampled.Cost, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Coupling_cannot_help_when_noises_are_independent_and_nothing_relative_is_sensed(int delay)
    {
        var spec = Fleets.Platoon(delay);
        var sampled = ObserverDesigner.Design(
            spec with { RelativeSensing = false, Weights = spec.Weights with { Q2 = Fleets.Rows([0]) } }).Sampled;
        Assert.True(Gains.Of(sampled).IsUncoupled);
        Assert.Equal(sampled.CostCentralized, sampled.Cost, 1e-9);
    }

    [Fact]
    public void An_output_without_a_relative_sensor_gets_no_relative_gain()
    {
        var spec = Fleets.RandomPlant(states: 3, outputs: 3, seed: 4) with { RelativeSensing = true };
        var weights = spec.Weights with { Q2 = Fleets.Rows([50, 0, 5], [0, 0, 0], [5, 0, 20]) };
        spec = spec with { Weights = weights, Graph = Graph.Named(Topology.Line, 3) };
        var sampled = ObserverDesigner.Design(spec).Sampled;
        Assert.Equal([true, false, true], sampled.M.ColumnNorms(1).Select(norm => norm > 0));
        Assert.Equal([true, false, true], sampled.ResidualStd.Relative.Select(deviation => deviation > 0));
        Assert.Equal(1, sampled.Cost / new WholeNetwork(spec, Gains.Of(sampled)).Covariance()!.Trace(), 1e-9);
    }

    [Theory]
    [InlineData("Complete", 30)]
    [InlineData("Star", 30)]
    public void Gains_are_stable_between_eigenvalues_that_lie_far_apart(string topology, int agents)
    {
        var spec = Fleets.Platoon(delay: 2) with { Graph = Graph.Named(Enum.Parse<Topology>(topology), agents) };
        var sampled = ObserverDesigner.Design(spec).Sampled;
        var loop = new SampledModel(spec).Dynamics(Gains.Of(sampled));
        Assert.All(Enumerable.Range(0, 601), k => Assert.True(loop.SpectralRadius(agents * k / 600.0) < 1));
        Assert.True(sampled.Cost < 0.99 * sampled.CostUncoupled);
    }

    [Fact]
    public void The_largest_agent_is_designed_at_the_longest_delay()
    {
        var spec = Fleets.RandomPlant(Limits.States, outputs: 5, seed: 1);
        spec = spec with { DelaySteps = Limits.DelaySteps, Graph = Graph.Named(Topology.Line, 2) };
        var design = ObserverDesigner.Design(spec with { SampleTime = 0.3 });
        Assert.InRange(design.Sampled.Cost, design.Sampled.CostCentralized, design.Sampled.CostUncoupled * (1 - 1e-9));
        Assert.InRange(design.Certificate.SpectralRadius, 0.5, 1);
    }

    [Fact]
    public void A_stable_plant_without_disturbance_needs_no_gains_and_has_no_error()
    {
        var design = ObserverDesigner.Design(Fleets.Plant(Fleets.Rows([-1]), Fleets.Rows([0]), Fleets.Rows([1]), 0.1));
        Assert.Equal([0, 0, 0], [design.Sampled.Cost, design.Sampled.L[0, 0], design.Sampled.K[0, 0]]);
        Assert.All(Verifier.Check(design), finding => Assert.Null(finding.Fault));
    }

    [Fact]
    public void The_uncoupled_design_has_the_uncoupled_cost_at_any_loss()
    {
        var design = ObserverDesigner.Uncoupled(ObserverDesigner.Design(Fleets.Platoon()));
        Assert.True(Gains.Of(design.Sampled).IsUncoupled);
        Assert.All(
            [design.Sampled.Cost, .. design.Certificate.Loss.Select(loss => loss.Cost!.Value)],
            cost => Assert.Equal(10.329657, cost, 5e-7));
    }

    [Fact]
    public void The_minimiser_follows_Rosenbrocks_valley_around_a_forbidden_region()
    {
        var minimum = Minimiser.Minimise(
            (x, gradient) =>
            {
                var bend = x[1] - x[0] * x[0];
                (gradient[0], gradient[1]) = (2 * (x[0] - 1) - 400 * x[0] * bend, 200 * bend);
                return x[1] > 1.05 ? double.PositiveInfinity : 1 + Math.Pow(x[0] - 1, 2) + 100 * bend * bend;
            },
            [-0.9, 1]);
        Assert.All(minimum.X, entry => Assert.Equal(1, entry, 1e-5));
    }
}
