using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>What one or more steps do to an error's covariance: P ← A P Aᵀ + Q.</summary>
internal sealed record CovarianceStep(Matrix A, Matrix Q)
{
    public Matrix Apply(Matrix covariance) => A.Congruence(covariance) + Q;

    public CovarianceStep Then(CovarianceStep next) => new(next.A * A, next.Apply(Q));

    /// <summary>So many of these steps in a row, by repeated doubling.</summary>
    public CovarianceStep Repeated(int count)
    {
        var result = new CovarianceStep(Matrices.Identity(A.RowCount), 0 * Q);
        var doubled = this;
        for (var rest = count; rest > 0; rest /= 2)
        {
            if (rest % 2 == 1)
            {
                result = result.Then(doubled);
            }

            doubled = doubled.Then(doubled);
        }

        return result;
    }

    /// <summary>The covariance that the step leaves as it is; null when the error does not decay.</summary>
    public Matrix? SteadyState()
    {
        if (!A.IsFinite() || !Q.IsFinite())
        {
            return null;
        }

        var equation = Lyapunov.Discrete(A);
        return equation.IsStable ? equation.Solve(Q) : null;
    }
}
