using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using static EmbeddedObserver.Designer.Tests.Regulators.ControlledFleets;

namespace EmbeddedObserver.Designer.Tests.Regulators;

public class RegulatorDesignTests
{
    private static ControllerDesign Design(Spec spec) => ObserverDesigner.Design(spec).Controller!;

    [Fact]
    public void Top_down_reproduces_the_reference_case()
    {
        var regulator = Design(Reference("top-down"));
        Assert.Equal(85.974342, regulator.Cost, 1e-6);
        Assert.Equal(85.731793, regulator.CostCentralized, 1e-6);
        Assert.Equal(115.325327, regulator.CostUncoupled, 1e-6);
        Assert.Equal(1.096264, regulator.LaplacianScale!.Value, 1e-6);
    }

    [Fact]
    public void Tuned_lies_between_top_down_and_centralized() => Assert.InRange(Design(Reference()).Cost, 85.731793, 85.974342);

    [Theory]
    [InlineData("tuned")]
    [InlineData("top-down")]
    [InlineData("bottom-up")]
    public void The_cost_is_that_of_a_dense_solve_of_the_whole_network(string method)
    {
        var spec = TwoInputs(method);
        var (regulator, weights) = (Design(spec), spec.Controller!);
        Matrix Whole(Matrix own, Matrix? relative = null) => Network(spec.Graph, own, relative);
        var (a, b, q, r) = (Whole(spec.Agent.A), Whole(spec.Agent.B!), Whole(weights.Q1, weights.Q2), Whole(weights.R));
        var k = Whole(regulator.KAbsolute, regulator.KRelative);
        Assert.Equal(Lyapunov.Continuous((a + b * k).Transpose()).Solve(q + k.Transpose() * r * k).Trace(), regulator.Cost, 1e-9);
        Assert.Equal(Riccati.Continuous(a, b, q, r).X.Trace(), regulator.CostCentralized, 1e-9);
    }

    [Fact]
    public void On_the_complete_graph_the_centralized_solution_has_the_papers_block_structure()
    {
        var spec = TwoInputs();
        var (graph, weights, a, b) = (Graph.Named(Topology.Complete, 4), spec.Controller!, spec.Agent.A, spec.Agent.B!);
        var dense = Riccati.Continuous(
            Network(graph, a), Network(graph, b), Network(graph, weights.Q1, weights.Q2), Network(graph, weights.R));

        // As printed: P from one agent, then −N·P̃₂ from the Riccati equation of its closed loop.
        var (p, gain) = Riccati.Continuous(a, b, weights.Q1, weights.R);
        var p2 = Riccati.Continuous(a - b * gain, b, 4 * weights.Q2, weights.R).X / -4;
        var blocks = Matrix.Build.Dense(12, 12, (i, j) => (i / 3 == j / 3 ? p - 3 * p2 : p2)[i % 3, j % 3]);
        Assert.InRange((dense.X - blocks).Norm(), 0, 1e-11);

        var (l, k, scale) = TopDown.Design(ModalProblem.OfRegulator(spec.Agent, weights), LaplacianSpectrum.Of(graph), 3);
        Assert.InRange((dense.Gain - Network(graph, l.Transpose(), k.Transpose() / scale)).Norm(), 0, 1e-11);
    }

    [Fact]
    public void Top_down_meets_its_eigenvalue_condition_on_a_disconnected_graph()
    {
        // A line of three, with the eigenvalues 0, 1 and 3, beside a pair.
        var regulator = Design(Reference("top-down") with { Graph = Graph.FromEdges(5, [(1, 2), (2, 3), (4, 5)]) });
        Assert.InRange(regulator.LaplacianScale!.Value, 1.5 + 1e-9, 1.6);
    }

    [Fact]
    public void Top_down_is_refused_where_its_condition_cannot_be_checked()
    {
        var spec = Reference();
        var estimated = new Spectrum([new(0, 1), new(2, 999)], 4, IsExact: false);
        var error = Assert.Throws<DesignException>(() =>
            TopDown.Design(ModalProblem.OfRegulator(spec.Agent, spec.Controller!), estimated, 2));
        Assert.Contains("smallest nonzero eigenvalue", error.Message);
    }

    [Fact]
    public void The_top_down_observer_of_the_transposed_plant_is_the_top_down_regulator()
    {
        var spec = Reference("top-down");
        var (regulator, one, identity) = (Design(spec), Matrices.Identity(1), Matrices.Identity(2));
        var observer = ObserverDesigner.Design(spec with
        {
            Agent = spec.Agent with { A = spec.Agent.A.Transpose(), Bd = identity, C = spec.Agent.B!.Transpose() },
            Weights = new Weights(one, 0 * one, identity, 5 * identity),
            Method = ObserverMethod.TopDown,
            Controller = null,
        }).Continuous;
        Assert.Equal(85.974342, observer.Cost, 1e-6);
        Assert.InRange((observer.K + regulator.KRelative.Transpose()).Norm(), 0, 1e-12);
        Assert.Null(observer.Phi);
    }

    [Fact]
    public void Bottom_up_finds_what_CVXOPT_finds_for_the_dual_LMI()
    {
        var regulator = Design(Reference("bottom-up"));
        Assert.Equal(162.8632, regulator.Bound!.Value, 1e-4);
        Assert.InRange((regulator.KRelative - 2.278 * regulator.KAbsolute).Norm(), 0, 1e-3);
        Assert.Equal(106.74, regulator.Cost, 5e-3);
    }

    [Fact]
    public void Bottom_up_without_a_relative_weight_breaks_its_tie_towards_no_coupling()
    {
        var spec = TwoInputs("bottom-up");
        var regulator = Design(spec with { Controller = spec.Controller! with { Q2 = Matrices.Zeros(3, 3) } });
        Assert.Equal(regulator.CostCentralized, regulator.Cost, 1e-6);
    }

    [Fact]
    public void The_sampled_gains_tend_to_the_continuous_ones()
    {
        var regulator = Design(Reference(sampleTime: 0.001));
        Assert.InRange((regulator.Sampled.KAbsolute - regulator.KAbsolute).Norm(), 0, 0.01 * regulator.KAbsolute.Norm());
        Assert.InRange((regulator.Sampled.KRelative - regulator.KRelative).Norm(), 0, 0.01 * regulator.KRelative.Norm());
    }

    [Fact]
    public void An_unstable_loop_is_refused_where_tuned_finds_a_stable_one()
    {
        var error = Assert.Throws<DesignException>(() => Design(Reference("top-down", delay: 8, sampleTime: 0.1)));
        Assert.Contains("the closed loop is unstable", error.Message);
        Assert.Contains("It bears network.delay_steps up to", error.Message);
        Assert.True(Design(Reference("tuned", delay: 8, sampleTime: 0.1)).Certificate.SpectralRadius < 1);
    }

    [Fact]
    public void A_mode_that_no_input_moves_is_named()
    {
        var spec = Doyle();
        var error = Assert.Throws<DesignException>(() =>
            Design(spec with { Agent = spec.Agent with { B = Matrix.Build.DenseIdentity(2, 1) } }));
        Assert.Contains("(A, B) is not stabilisable: no input moves the mode at 1,", error.Message);
    }

    [Fact]
    public void A_position_without_a_weight_is_named()
    {
        var spec = Platoon(1);
        var weights = spec.Controller! with { Q1 = Matrix.Build.DenseOfDiagonalArray([0, 1, 0]) };
        var error = Assert.Throws<DesignException>(() => Design(spec with { Controller = weights }));
        Assert.Contains("the mode at 0 lies on the stability boundary and controller.Q1 does not weigh it", error.Message);
    }
}
