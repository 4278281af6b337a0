namespace EmbeddedObserver.Designer.Specs;

/// <summary>The weights of the minimum-energy cost, which are the inverses of the noise intensities.</summary>
/// <param name="Q1">On an agent's own output error; m × m, positive definite.</param>
/// <param name="Q2">On the output error across an edge; m × m, positive semidefinite.</param>
/// <param name="R">On the disturbance; positive definite.</param>
/// <param name="RelativeDisturbance">
/// The top-down observer's weight on state differences, the dual of a regulator's Q₂; n × n, positive semidefinite.
/// </param>
internal sealed record Weights(Matrix Q1, Matrix Q2, Matrix R, Matrix? RelativeDisturbance = null)
{
    /// <summary>Q_λ = Q₁ + λQ₂.</summary>
    public Matrix Q(double lambda) => Q1 + lambda * Q2;
}
