using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Numerics.Sdp;
using static EmbeddedObserver.Designer.Tests.FixedGain.Sampled.Fleets;

namespace EmbeddedObserver.Designer.Tests.Numerics.Sdp;

public class SdpSolverTests(ITestOutputHelper output)
{
    private static readonly Matrix One = Matrices.Identity(1);

    private SdpSolution Sdplib(string name)
    {
        var solution = SdpSolver.Solve(SdpaFile.Parse(File.ReadAllText(Require.Data($"sdplib/{name}.dat-s"))));
        output.WriteLine(
            $"{name}: {solution.Status}, {solution.Objective:G9}, error {solution.Error:G2}, {solution.Iterations} iterations");
        return solution;
    }

    [Theory]
    [InlineData("control1", 17.78463)]
    [InlineData("control2", 8.3)]
    [InlineData("truss1", -8.999996)]
    [InlineData("truss3", -9.109996)]
    [InlineData("truss4", -9.009996)]
    [InlineData("theta1", 23)]
    [InlineData("qap5", -436)]
    public void SDPLIB_problems_reach_their_published_optimum(string name, double published)
    {
        var solution = Sdplib(name);
        Assert.Equal(1, solution.Objective / published, 1e-6);
        Assert.InRange(solution.Error, 0, 1e-6);
    }

    [Theory]
    [InlineData("hinf1", 2.0326, 4)]
    [InlineData("hinf2", 10.967, 3)]
    [InlineData("hinf4", 274.764, 3)]
    [InlineData("hinf9", 236.25, 2)]
    public void The_ill_posed_SDPLIB_problems_reach_their_published_digits_and_own_up_to_their_error(
        string name, double published, int decimals)
    {
        var solution = Sdplib(name);
        Assert.Equal(published, solution.Objective, decimals);
        Assert.Equal(solution.Error <= SdpSolver.Tolerance ? SdpStatus.Solved : SdpStatus.Inaccurate, solution.Status);
    }

    [Fact]
    public void The_infeasible_SDPLIB_problems_are_told_apart()
    {
        Assert.Equal(SdpStatus.Infeasible, Sdplib("infp1").Status);
        Assert.Equal(SdpStatus.Unbounded, Sdplib("infd1").Status);
    }

    [Fact]
    public void The_least_solution_of_a_Lyapunov_inequality_solves_the_equation()
    {
        var (a, q) = (Rows([0.5, 0.7], [-0.4, 0.6]), Rows([2, 1], [1, 3]));
        var problem = new LmiProblem();
        var p = problem.Symmetric(2);
        problem.RequireSemidefinite(p - a * p * a.Transpose() - q);
        problem.Minimise(p.Trace());
        var solution = SdpSolver.Solve(problem.Build());
        Assert.Equal(SdpStatus.Solved, solution.Status);
        Assert.InRange((problem.ValueOf(p, solution) - Lyapunov.Discrete(a).Solve(q)).Norm(), 0, 1e-6);
    }

    [Fact]
    public void An_unstable_matrix_has_no_Lyapunov_function()
    {
        var a = Rows([1.1, 1], [0, 0.5]);
        var problem = new LmiProblem();
        var p = problem.Symmetric(2);
        problem.RequireSemidefinite(p - a * p * a.Transpose() - Matrices.Identity(2));
        problem.RequireSemidefinite(p);
        Assert.Equal(SdpStatus.Infeasible, SdpSolver.Solve(problem.Build()).Status);
    }

    [Fact]
    public void A_cost_without_a_lower_bound_is_reported()
    {
        var problem = new LmiProblem();
        var t = problem.Scalar();
        problem.RequireSemidefinite(One - t);
        problem.Minimise(t);
        Assert.Equal(SdpStatus.Unbounded, SdpSolver.Solve(problem.Build()).Status);
    }

    [Fact]
    public void A_block_arrow_least_squares_problem_finds_the_weighted_mean_and_so_does_its_export()
    {
        // Minimise Σ wᵢeᵢ subject to eᵢ ≥ (mean − pᵢ)².
        LmiCopy[] points = [.. Enumerable.Range(0, 30).Select(i => new LmiCopy([1, Math.Sin(i)], 1 + i % 3))];
        var problem = new LmiProblem(points);
        var (mean, square) = (problem.Scalar(), problem.Symmetric(1, inEachCopy: true));
        problem.RequireSemidefiniteInEachCopy(AffineMatrix.Blocks([square, mean], [mean, One]), Rows([0, -1], [-1, 0]));
        problem.Minimise(square);

        var expected = points.Sum(point => point.Weight * point.Parameters[1]) / points.Sum(point => point.Weight);
        var least = points.Sum(point => point.Weight * Math.Pow(point.Parameters[1] - expected, 2));
        var solution = SdpSolver.Solve(problem.Build());
        Assert.Equal(1, solution.Objective / least, 1e-7);
        Assert.Equal(expected, problem.ValueOf(mean, solution)[0, 0], 1e-4);
        Assert.Equal(Math.Pow(Math.Sin(7) - expected, 2), problem.ValueOf(square, solution, copy: 7)[0, 0], 1e-4);

        using var file = new StringWriter();
        SdpaWriter.Write(problem.Build(), file);
        Assert.Equal(1, SdpSolver.Solve(SdpaFile.Parse(file.ToString())).Objective / least, 1e-7);
    }
}
