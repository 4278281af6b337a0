using EmbeddedObserver.Designer.Numerics;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace EmbeddedObserver.Designer.Tests.Numerics;

public class KernelTests
{
    private static Matrix Gaussian(int n, int seed) => Matrix.Build.Random(n, n, new Normal(new Random(seed)));

    private static Matrix Of(double[,] entries) => Matrix.Build.DenseOfArray(entries);

    [Fact]
    public void Both_Lyapunov_equations_and_their_adjoints_are_satisfied()
    {
        for (var seed = 0; seed < 120; seed++)
        {
            var n = 1 + seed % 12;
            var (a, q) = (Gaussian(n, seed), Gaussian(n, seed + 1000).Symmetric());
            var (continuous, discrete) = (Lyapunov.Continuous(a), Lyapunov.Discrete(a));
            void Check(Matrix x, Func<Matrix, Matrix> side) => Assert.InRange((side(x) + q).Norm() / x.Norm(), 0, 1e-12);
            Check(continuous.Solve(q), x => a * x + x * a.Transpose());
            Check(continuous.SolveAdjoint(q), x => a.Transpose() * x + x * a);
            Check(discrete.Solve(q), x => a * x * a.Transpose() - x);
            Check(discrete.SolveAdjoint(q), x => a.Transpose() * x * a - x);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(51)]
    public void A_cyclic_shift_which_stalls_plain_shifts_has_the_roots_of_unity(int n)
    {
        var values = Eigenvalues.Of(Matrix.Build.Dense(n, n, (i, j) => i == (j + 1) % n ? 1 : 0));
        Assert.All(values, value => Assert.InRange((System.Numerics.Complex.Pow(value, n) - 1).Magnitude, 0, 1e-12));
        Assert.Equal(n, values.Select(value => Math.Round(value.Phase, 6)).Distinct().Count());
    }

    [Fact]
    public void Repeated_and_defective_eigenvalues_converge()
    {
        var jordan = Matrix.Build.Dense(6, 6, (i, j) => i == j ? 2 : j == i + 1 && i % 2 == 0 ? 1 : 0);
        for (var seed = 0; seed < 200; seed++)
        {
            var rotation = Gaussian(6, seed).QR().Q;
            Assert.All(Eigenvalues.Of(rotation * jordan * rotation.Transpose()), value =>
                Assert.True((value - 2).Magnitude < 1e-6));
        }

        Assert.Equal(0, Eigenvalues.SpectralRadius(Matrix.Build.Dense(40, 40, (i, j) => i == j + 1 ? 1 : 0)), 1e-12);
    }

    [Fact]
    public void The_exponential_of_a_generator_of_rotations_is_the_rotation()
    {
        var expected = Of(new[,] { { Math.Cos(40), Math.Sin(40) }, { -Math.Sin(40), Math.Cos(40) } });
        Assert.InRange((Exponential.Of(Of(new double[,] { { 0, 40 }, { -40, 0 } })) - expected).Norm(), 0, 1e-13);
    }

    [Fact]
    public void The_integrals_of_a_double_integrator_are_the_textbook_ones()
    {
        var a = Of(new double[,] { { 0, 1 }, { 0, 0 } });
        Assert.InRange((Exponential.Integral(a, 3) - Of(new[,] { { 3, 4.5 }, { 0, 3 } })).Norm(), 0, 1e-14);
        var gramian = Exponential.Gramian(a, Of(new double[,] { { 0, 0 }, { 0, 1 } }), 3);
        Assert.InRange((gramian - Of(new[,] { { 9, 4.5 }, { 4.5, 3 } })).Norm(), 0, 1e-13);
    }

    [Fact]
    public void The_Gramian_of_a_stiff_plant_does_not_overflow() =>
        Assert.Equal(0.5e-6, Exponential.Gramian(Of(new[,] { { -1e6 } }), Matrices.Identity(1), 1)[0, 0], 1e-19);

    [Fact]
    public void The_sampled_Kalman_filter_of_a_random_walk_has_the_golden_ratio()
    {
        var one = Matrices.Identity(1);
        var filter = SteadyKalman.Discrete(one, one, one, one);
        Assert.Equal((Math.Sqrt(5) + 1) / 2, filter.Predicted[0, 0], 1e-14);
        Assert.Equal((Math.Sqrt(5) - 1) / 2, filter.Filtered[0, 0], 1e-14);
        Assert.Equal((Math.Sqrt(5) - 1) / 2, filter.Gain[0, 0], 1e-14);
    }

    [Fact]
    public void An_unstable_mode_without_disturbance_is_mirrored()
    {
        var (one, zero) = (Matrices.Identity(1), Matrices.Zeros(1, 1));
        Assert.Equal(4, SteadyKalman.Continuous(2 * one, one, zero, one).L[0, 0], 1e-12);
        Assert.Equal(3, SteadyKalman.Discrete(2 * one, one, zero, one).Predicted[0, 0], 1e-12);
    }

    [Theory]
    [InlineData(0.3, 0, 1, "(A, C) is not detectable: the mode at 0.3 is unseen")]
    [InlineData(0, 0, 1, "(A, C) is not detectable: the mode at 0 is unseen")]
    [InlineData(0, 1, 0, "the mode at 0 lies on the stability boundary and no disturbance excites it")]
    public void A_failed_precondition_names_its_mode_in_any_coordinates(double mode, double seen, double excited, string message)
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var t = seed == 0 ? Matrices.Identity(3) : Gaussian(3, seed).QR().Q;
            var a = t * Of(new[,] { { mode, 0, 0 }, { 0, 0, 1 }, { 0, -1, -0.1 } }) * t.Transpose();
            var (c, bd) = (Of(new[,] { { seen, 1, 0 } }) * t.Transpose(), t * Of(new[,] { { excited }, { 0 }, { 1 } }));
            var error = Assert.Throws<DesignException>(
                () => SteadyKalman.Continuous(a, c, bd * bd.Transpose(), Matrices.Identity(1)));
            Assert.Contains(message, error.Message);
        }
    }
}
