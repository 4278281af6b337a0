using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Paper;

/// <summary>The convex set of Θ with D · Weight · Dᵀ ≺ Room, where D = Offset + Left · Θ.</summary>
internal sealed record MatrixBall(Matrix Room, Matrix Offset, Matrix Left, Matrix Weight)
{
    public bool Contains(Matrix theta) => Slack(Offset + Left * theta).CholeskyFactor() is not null;

    /// <summary>−log det of the room that is left, and its gradient; null outside.</summary>
    public (double Value, Matrix Gradient)? Barrier(Matrix theta)
    {
        var distance = Offset + Left * theta;
        var slack = Slack(distance);
        return slack.CholeskyFactor() is { } factor
            ? (-2 * factor.Diagonal().Sum(Math.Log), 2 * Left.TransposeThisAndMultiply(slack.LU().Solve(distance * Weight)))
            : null;
    }

    /// <summary>The barrier's Hessian is at least 2 · Weight ⊗ this.</summary>
    public Matrix Stiffness(Matrix theta) => Left.TransposeThisAndMultiply(Slack(Offset + Left * theta).LU().Solve(Left));

    private Matrix Slack(Matrix distance) => Room - distance.Congruence(Weight);
}
