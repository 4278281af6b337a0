using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Tests.Numerics;

/// <summary>The CAREX and DAREX collections of Benner, Laub and Mehrmann.</summary>
public class RiccatiCollectionTests(ITestOutputHelper output)
{
    public static TheoryData<string> Solvable =>
    [
        .. "1_1 1_2 1_3 1_4 1_5 1_6 2_1 2_2 2_3 2_4 2_6 2_7 2_8 2_9a 2_9b 3_1 3_2 4_1 4_2 4_3".Split(' ')
            .Select(id => "carex_" + id),
        .. "1_3 1_5 1_6 1_7 1_8 1_9 1_10 1_11 1_12 1_13 2_1 2_2 2_3 2_4 2_5 4_1".Split(' ').Select(id => "darex_" + id),
    ];

    [Theory]
    [MemberData(nameof(Solvable))]
    public void The_solution_stabilises_and_its_residual_is_within_ten_times_SciPys(string name)
    {
        var data = new PublicData($"riccati/{name}.json");
        var (a, b, q, r) = (data["A"], data["B"], data["Q"], data["R"]);
        Matrix x;
        Matrix[] terms;
        if (name.StartsWith("carex", StringComparison.Ordinal))
        {
            x = Riccati.Continuous(a, b, q, r).X;
            var gain = r.Solve(b.Transpose() * x);
            terms = [a.Transpose() * x, x * a, -x * b * gain, q];
            Assert.True(Eigenvalues.Abscissa(a - b * gain) < 0);
        }
        else
        {
            // A change of input takes the cross term S out of the equation.
            var s = data.Has("S") ? data["S"] : 0 * b;
            x = Riccati.Discrete(a - b * r.Solve(s.Transpose()), b, q - s * r.Solve(s.Transpose()), r).X;
            var cross = a.Transpose() * x * b + s;
            var gain = (r + b.Transpose() * x * b).Solve(cross.Transpose());
            terms = [a.Transpose() * x * a, -x, -cross * gain, q];
            Assert.True(Eigenvalues.SpectralRadius(a - b * gain) < 1);
        }

        var residual = terms.Aggregate((sum, term) => sum + term).Norm() / terms.Sum(term => term.Norm());
        output.WriteLine($"{name}: residual {residual:e1}, SciPy {data.Number("scipy_relative_residual"):e1}");
        Assert.InRange(residual, 0, Math.Max(1e-12, 10 * data.Number("scipy_relative_residual")));
        if (data.Has("scipy_relative_error"))
        {
            // The condition numbers reach 10⁸, so a small residual promises half the digits.
            var error = (x - data["X"]).Norm() / data["X"].Norm();
            Assert.InRange(error, 0, Math.Max(Math.Sqrt(Flat.Epsilon), 10 * data.Number("scipy_relative_error")));
        }
    }

    [Theory]
    [InlineData("darex_1_1")]
    [InlineData("darex_1_2")]
    [InlineData("darex_1_4")]
    public void A_singular_input_weight_is_refused_by_name(string name)
    {
        var data = new PublicData($"riccati/{name}.json");
        var error = Assert.Throws<DesignException>(() => Riccati.Discrete(data["A"], data["B"], data["Q"], data["R"]));
        Assert.Contains("R is not positive definite", error.Message);
    }

    [Fact]
    public void An_equation_without_a_stabilising_solution_is_refused()
    {
        var data = new PublicData("riccati/carex_2_5.json");
        var error = Assert.Throws<DesignException>(() => Riccati.Continuous(data["A"], data["B"], data["Q"], data["R"]));
        Assert.Contains("no stabilising solution", error.Message);
    }
}
