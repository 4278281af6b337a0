using System.Globalization;
using System.Text.RegularExpressions;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using static EmbeddedObserver.Designer.Tests.FixedGain.Sampled.Fleets;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Paper;

/// <summary>The paper's example. The expected figures were computed with SciPy and CVXOPT.</summary>
public class PaperDesignTests
{
    private static readonly Matrix PrintedL = Rows([22.8051], [2.6004]);

    private static Spec Paper(int q2) => Example($"paper-q{q2}", 0) with { Method = ObserverMethod.Lmi };

    private static Spec Given(int q2, Matrix l, double? phi = null) =>
        Paper(q2) with { Method = ObserverMethod.Given, Gains = new GivenGains(l, phi is null ? null : Rows([phi.Value])) };

    private static ContinuousDesign Design(Spec spec) => ContinuousDesigner.Design(spec, LaplacianSpectrum.Of(spec.Graph));

    [Theory]
    [InlineData(5, 0.15826, 3.681295, 3.764171, 3.618566)]
    [InlineData(25, 0.50676, 3.162116, 3.429462, 2.886932)]
    public void The_equations_give_the_reference_gains_and_costs(
        int q2, double phi, double cost, double uncoupled, double centralized)
    {
        var design = Design(Paper(q2));
        Assert.Equal(2.054820, design.L[0, 0], 1e-6);
        Assert.Equal(2.111143, design.L[1, 0], 1e-6);
        Assert.Equal(3.244882, design.Bound!.Value, 1e-6);
        Assert.Equal(phi, design.Phi![0, 0], 1e-5);
        Assert.Equal(cost, design.Cost, 1e-6);
        Assert.Equal(uncoupled, design.CostUncoupled, 1e-6);
        Assert.Equal(centralized, design.CostCentralized, 1e-6);
        Assert.Equal(design with { Bound = null }, Design(Paper(q2) with { Method = ObserverMethod.Tuned }));
    }

    [Theory]
    [InlineData(5, 19.174, 0.1205, 0.3446, 15.9935)]
    [InlineData(25, 19.016, 1.293, 1.8479, 16.0454)]
    public void The_printed_gains_run_as_given(int q2, double bound, double phi, double printedPhi, double printedCost)
    {
        var design = Design(Given(q2, PrintedL));
        Assert.Equal(bound, design.Bound!.Value, 5e-4);
        Assert.Equal(1, design.Phi![0, 0] / phi, 5e-4);
        Assert.Equal(printedCost, Design(Given(q2, PrintedL, printedPhi)).Cost, 5e-5);
    }

    [Fact]
    public void The_printed_gain_is_the_Riccati_solution_for_the_inverse_weight()
    {
        var problem = ModalProblem.OfObserver(Paper(5));
        var l = (problem with { Q1 = problem.Q1.Inverse() }).Optimum(0).S * problem.C.Transpose() * problem.Q1;
        Assert.InRange((l - PrintedL).InfinityNorm(), 0, 5e-5);
    }

    [Fact]
    public void The_Riccati_gain_typed_in_rounded_gets_the_least_cost_coupling() =>
        Assert.Equal(0.158, Design(Given(5, Rows([2.0548], [2.1111]))).Phi![0, 0], 1e-3);

    [Theory]
    [InlineData(-1, 0, null, "at the Laplacian eigenvalue 0 it has a pole at 0.45 ± 0.8352i. Change gains.L")]
    [InlineData(2, 2, -1.0, "at the Laplacian eigenvalue 1.382 it has a pole at")]
    [InlineData(0, 1, null, "needs CL to be invertible")]
    [InlineData(1, -0.5, null, "the paper's LMI is infeasible")]
    public void Given_gains_that_cannot_work_are_refused_with_the_cause(double first, double second, double? phi, string cause) =>
        Assert.Contains(cause, Assert.Throws<DesignException>(() => Design(Given(5, Rows([first], [second]), phi))).Message);

    [Theory]
    [InlineData("csdp", @"Primal objective value: (\S+)")]
    [InlineData("sdpa", @"objValPrimal = (\S+)")]
    public void Another_solver_finds_the_same_bound_in_the_exported_problem(string solver, string pattern)
    {
        var program = Require.Program(solver);
        using var folder = new TempFolder();
        foreach (var spec in (Spec[])[Given(25, PrintedL), RandomPlant(4, 2, seed: 3) with { Method = ObserverMethod.Lmi }])
        {
            using var text = new StringWriter();
            ContinuousDesigner.ExportSdpa(spec, text);
            var result = ExternalProgram.Run(program, [folder.Write("problem.dat-s", text.ToString()), "solution"], folder.Root);
            var optimum = double.Parse(Regex.Match(result.Output, pattern).Groups[1].Value, CultureInfo.InvariantCulture);
            Assert.Equal(1, optimum / Design(spec).Bound!.Value, 1e-5);
        }
    }
}
