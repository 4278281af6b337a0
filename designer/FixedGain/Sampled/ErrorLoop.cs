namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>
/// One mode of the network's estimation error, with ε̄ = x − x̄ and ε̂ = x − x̂:
/// <code>
/// r[k]   = H ε̄[k] + v[k]                          cov v = V
/// ε̂[k]   = ε̄[k] − Now·r[k] − Delayed·r[k−d]
/// ε̄[k+1] = F ε̂[k] + w[k]                          cov w = W
/// </code>
/// </summary>
internal sealed record ErrorLoop(Matrix F, Matrix W, Matrix H, Matrix V, Matrix Now, Matrix Delayed, int Delay)
{
    public int States => F.RowCount;

    public int Residuals => H.RowCount;

    /// <summary>Of ε̄ together with the residuals that are under way.</summary>
    public int Size => States + Residuals * Delay;
}

/// <summary>The steady-state covariance of ε̂ and, when asked for, the gradients of its trace.</summary>
internal sealed record SteadyState(Matrix Covariance, Matrix? ByNow = null, Matrix? ByDelayed = null);
