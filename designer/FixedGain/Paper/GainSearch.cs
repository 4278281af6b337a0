using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>Minimises the exact cost over the gains G_λ = L + Left · Θ · Right(λ).</summary>
internal sealed class GainSearch(ModalProblem problem, Spectrum spectrum, Matrix l, Matrix left, Func<double, Matrix> right)
{
    private readonly IReadOnlyList<Mode> modes = spectrum.Condensed(l.RowCount > 12 ? 2 : 4).Modes;

    /// <summary>The Θ of least cost within all the bounds, from a start inside them. It is no worse than the start.</summary>
    public Matrix MinimiseWithin(IReadOnlyList<MatrixBall> bounds, Matrix start)
    {
        var free = Minimise(start);
        if (bounds.All(bound => bound.Contains(free)))
        {
            return free;
        }

        // A logarithmic barrier, made ever weaker beside what there is to gain.
        var (theta, cost) = (start, Evaluate(start)!.Cost);
        var gain = cost - Evaluate(free)!.Cost;
        for (var strength = 1e-2; strength > 1e-8; strength /= 20)
        {
            theta = Minimise(theta, bounds, strength * gain / bounds.Count);
        }

        return Evaluate(theta)!.Cost < cost ? theta : start;
    }

    /// <summary>A local minimum that is no worse than the start.</summary>
    public Matrix Minimise(Matrix start, IReadOnlyList<MatrixBall>? bounds = null, double barrier = 0)
    {
        if (Evaluate(start) is not { Cost: > 0 } first)
        {
            return start;
        }

        // The Hessian is near a Kronecker product. In V, with Θ = start + Rows · V · Columns, it is near the cost times I.
        var columns = Whitening(first.Columns * (2 / first.Cost));
        var share = 2 * barrier / (first.Cost * columns.RowCount);
        var curvature = (bounds ?? []).Aggregate(
            first.Rows, (sum, bound) => sum + share * columns.Congruence(bound.Weight).Trace() * bound.Stiffness(start));
        var rows = Whitening(curvature).Transpose();
        Matrix ThetaOf(double[] v) => start + rows * Matrix.Build.Dense(start.RowCount, start.ColumnCount, v) * columns;

        double Objective(double[] v, double[] gradient)
        {
            var theta = ThetaOf(v);
            var barriers = (bounds ?? []).Select(bound => bound.Barrier(theta)).ToArray();
            if (barriers.Contains(null) || Evaluate(theta) is not { } point)
            {
                return double.PositiveInfinity;
            }

            var slope = barriers.Aggregate(point.Gradient, (sum, term) => sum + barrier * term!.Value.Gradient);
            Flat.Of(rows.TransposeThisAndMultiply(slope).TransposeAndMultiply(columns)).CopyTo(gradient, 0);
            return point.Cost + barrier * barriers.Sum(term => term!.Value.Value);
        }

        var evaluations = (int)Math.Clamp(5e6 / (modes.Count * Math.Pow(l.RowCount, 3)), 25, 400);
        return ThetaOf(Minimiser.Minimise(Objective, new double[start.RowCount * start.ColumnCount], evaluations).X);
    }

    private Point? Evaluate(Matrix theta)
    {
        var (rows, columns) = (theta.RowCount, theta.ColumnCount);
        var sum = new Point(0, Matrices.Zeros(rows, columns), Matrices.Zeros(rows, rows), Matrices.Zeros(columns, columns));
        var agents = modes.Sum(mode => mode.Weight);
        foreach (var (lambda, weight) in modes)
        {
            var factor = right(lambda);
            var gain = l + left * theta * factor;
            if (problem.Covariance(lambda, gain) is not var (x, equation))
            {
                return null;
            }

            // ∂ trace X / ∂G = 2P (G Q_λ⁻¹ − XCᵀ), where P solves the adjoint equation with the identity.
            var adjoint = left.TransposeThisAndMultiply(equation.SolveAdjoint(Matrices.Identity(l.RowCount)));
            var noise = problem.Q(lambda).Inverse();
            var excess = gain * noise - x.TransposeAndMultiply(problem.C);
            sum = new Point(
                sum.Cost + weight * x.Trace(),
                sum.Gradient + 2 * weight * adjoint * excess.TransposeAndMultiply(factor),
                sum.Rows + weight / agents * adjoint * left,
                sum.Columns + weight * factor.Congruence(noise));
        }

        return sum;
    }

    /// <summary>The inverse Cholesky factor. Directions in which the cost is flat keep a finite scale.</summary>
    private static Matrix Whitening(Matrix curvature) =>
        curvature.Symmetric().MapIndexed((i, j, entry) => i != j ? entry : entry > 0 ? entry * (1 + 1e-8) : 1)
            .CholeskyFactor()?.Inverse() ?? Matrices.Identity(curvature.RowCount);

    /// <summary>The cost, its gradient, and the two factors of its approximate Hessian.</summary>
    private sealed record Point(double Cost, Matrix Gradient, Matrix Rows, Matrix Columns);
}
