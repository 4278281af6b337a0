using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using static EmbeddedObserver.Designer.Tests.FixedGain.Sampled.Fleets;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Paper;

public class HardPlantTests(ITestOutputHelper output)
{
    private static readonly Matrix Oscillator = Rows([0, 1], [-1, -0.1]);

    private static ContinuousDesign Design(Spec spec, ObserverMethod method = ObserverMethod.Lmi) =>
        ContinuousDesigner.Design(spec with { Method = method }, LaplacianSpectrum.Of(spec.Graph));

    /// <summary>Γ = N · trace Ŝ, with Ŝ formed by the printed steps A and C.</summary>
    private ContinuousDesign AssertClosedForm(Spec spec)
    {
        var (design, c) = (Design(spec), spec.Agent.C);
        var (m, n) = (c.RowCount, c.ColumnCount);
        var s = c.Svd().VT.Congruence(ModalProblem.OfObserver(spec).Optimum(0).S);
        var (seen, cross) = (s.SubMatrix(0, m, 0, m), s.SubMatrix(0, m, m, n - m));
        var trace = s.Trace() - (n > m ? cross.Inner(seen.Solve(cross)) : 0);
        output.WriteLine($"relative error of the bound: {design.Bound / (spec.Graph.Agents * trace) - 1:G2}");
        Assert.Equal(1, design.Bound!.Value / (spec.Graph.Agents * trace), 1e-6);
        Assert.InRange(design.Cost, design.CostCentralized * (1 - 1e-9), design.CostUncoupled * (1 + 1e-9));
        return design;
    }

    private static void AssertOnlyTunedWorks(Spec spec, string cause)
    {
        Assert.Contains(cause, Assert.Throws<DesignException>(() => Design(spec)).Message);
        var tuned = Design(spec, ObserverMethod.Tuned);
        Assert.InRange(tuned.Cost, tuned.CostCentralized * (1 - 1e-9), tuned.CostUncoupled * (1 + 1e-9));
    }

    [Theory]
    [MemberData(nameof(PublicData.CompleibPlants), MemberType = typeof(PublicData))]
    public void A_COMPleib_plant_meets_the_closed_form_or_names_the_precondition_that_fails(string name)
    {
        var data = new PublicData($"plants/{name}.json");
        AssertClosedForm(Plant(data["A"], Matrices.Identity(data["A"].RowCount), data["C"], 0.01));
        var throughInputs = Plant(data["A"], data["B"], data["C"], 0.01);
        if (name is "AC8" or "REA3")
        {
            AssertOnlyTunedWorks(throughInputs, "needs (A, Bd) to be controllable");
        }
        else
        {
            AssertClosedForm(throughInputs);
        }
    }

    [Fact]
    public void Plants_of_any_shape_in_units_a_million_apart_meet_the_closed_form()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var (n, random) = (1 + seed % 5, new Random(seed));
            var agent = RandomPlant(n, 1 + seed / 5 % n, seed).Agent;
            var units = Matrix.Build.DenseDiagonal(n, n, _ => Math.Pow(10, 6 * random.NextDouble() - 3));
            AssertClosedForm(Plant(units * agent.A * units.Inverse(), units * agent.Bd, agent.C * units.Inverse(), 0.1));
        }
    }

    [Fact]
    public void A_merely_detectable_plant_meets_the_closed_form() =>
        AssertClosedForm(Plant(Rows([0.3, 0], [1, -2]), Matrices.Identity(2), Rows([1, 0]), 0.1));

    [Fact]
    public void Redundant_outputs_are_named() =>
        AssertOnlyTunedWorks(Plant(Oscillator, Rows([0], [1]), Rows([1, 0], [2, 0]), 0.1), "needs C of full row rank");

    [Fact]
    public void More_outputs_than_states_are_named() =>
        AssertOnlyTunedWorks(Plant(Oscillator, Rows([0], [1]), Rows([1, 0], [0, 1], [1, 1]), 0.1), "needs C of full row rank");

    [Fact]
    public void A_stable_mode_without_disturbance_is_named() =>
        AssertOnlyTunedWorks(Plant(Rows([0, 1], [0, -3]), Rows([1], [0]), Rows([1, 0]), 0.1), "the mode at -3 is not excited");

    [Fact]
    public void An_undamped_oscillator_seen_by_its_speed_meets_the_closed_form_though_its_LMI_has_no_interior() =>
        AssertClosedForm(Plant(Rows([0, 1], [-1, 0]), Rows([0], [1]), Rows([0, 1]), 0.1));

    [Fact]
    public void Any_graph_meets_the_closed_form()
    {
        var spec = RandomPlant(3, 2, seed: 1);
        Graph[] graphs =
        [
            Graph.FromEdges(6, [(1, 2), (2, 3), (4, 5)]), Graph.Named(Topology.Star, 100_000),
            Graph.Named(Topology.Complete, 100_000),
            Graph.Named(Topology.Ring, 500), Graph.Grid(7, 7), RandomGraph(1000, 1500, seed: 1),
        ];
        Assert.All(graphs, graph => AssertClosedForm(spec with { Graph = graph }));
    }

    [Fact]
    public void Without_neighbours_or_a_relative_weight_there_is_no_coupling()
    {
        var spec = RandomPlant(3, 2, seed: 2);
        Spec[] specs =
        [
            spec with { Graph = Graph.Named(Topology.Line, 1) }, spec with { Graph = Graph.FromEdges(4, []) },
            spec with { Weights = spec.Weights with { Q2 = Matrices.Zeros(2, 2) } },
        ];
        Assert.All(specs, alone => Assert.Equal(0, AssertClosedForm(alone).Phi!.Norm()));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Phi_is_optimal_for_the_LMI_and_no_optimal_Phi_nearby_costs_less(double secondWeight)
    {
        var spec = RandomPlant(3, 2, seed: 5);
        spec = spec with { Weights = spec.Weights with { Q1 = Rows([2, 1], [1, 3]), Q2 = Rows([50, 0], [0, secondWeight]) } };
        var (design, spectrum, random) = (AssertClosedForm(spec), LaplacianSpectrum.Of(spec.Graph), new Random(1));
        bool IsOptimal(Matrix phi) => spectrum.Modes.All(mode =>
        {
            var (g, noise) = (Matrices.Identity(2) + mode.Lambda * phi, spec.Weights.Q1.Inverse());
            return Eigenvalues.Abscissa(
                g.Congruence(spec.Weights.Q(mode.Lambda).Inverse()) - 2 * (g * noise).Symmetric() + noise) < 1e-12;
        });

        Assert.True(IsOptimal(design.Phi!));
        var nearby = Enumerable.Range(0, 200)
            .Select(_ =>
                spec.Weights.Q1.Solve(spec.Weights.Q2) * Matrix.Build.Dense(2, 2, (_, _) => 1e-4 * (random.NextDouble() - 0.5)))
            .Select(change => design.Phi + change).Where(IsOptimal).ToArray();
        Assert.NotEmpty(nearby);
        var problem = ModalProblem.OfObserver(spec);
        Assert.All(nearby, phi => Assert.True(problem.Cost(design.L, design.L * phi, spectrum) >= design.Cost * (1 - 1e-9)));
    }

    [Fact]
    public void The_cost_of_a_long_line_is_the_sum_over_all_its_eigenvalues()
    {
        var spec = Example("platoon", 0) with { Graph = Graph.Named(Topology.Line, 2000) };
        var (design, problem) = (Design(spec, ObserverMethod.Tuned), ModalProblem.OfObserver(spec));
        var sum = LaplacianSpectrum.Line(2000)
            .Sum(lambda => problem.Covariance(lambda, design.L + lambda * design.K)!.Value.X.Trace());
        Assert.Equal(1, design.Cost / sum, 1e-7);
    }

    [Fact]
    public void An_LMI_beyond_the_limit_is_refused_before_any_iteration()
    {
        var spec = RandomPlant(16, 4, seed: 1) with { Method = ObserverMethod.Lmi, Graph = Graph.Named(Topology.Line, 5000) };
        var steps = new List<string>();
        var error = Assert.Throws<DesignException>(() =>
            ContinuousDesigner.Design(spec, LaplacianSpectrum.Of(spec.Graph), steps.Add));
        Assert.Matches(@"too large: the graph has 5,000 distinct eigenvalues, and the limit for an agent of this size is \d+",
            error.Message);
        Assert.DoesNotContain(steps, step => step.Contains("iteration", StringComparison.Ordinal));
    }
}
