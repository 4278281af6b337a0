namespace EmbeddedObserver.Designer.Numerics;

/// <summary>A steady-state filter x̂ = x̄ + Gain (y − Cx̄), with the error covariances of x̄ and of x̂.</summary>
internal sealed record SampledKalman(Matrix Gain, Matrix Predicted, Matrix Filtered);

/// <summary>
/// Steady-state Kalman filters: the duals of <see cref="Riccati"/>, with failures named in an observer's terms.
/// </summary>
internal static class SteadyKalman
{
    /// <summary>AS + SAᵀ + W − SCᵀV⁻¹CS = 0 and L = SCᵀV⁻¹, for noise intensities W and V.</summary>
    public static (Matrix S, Matrix L) Continuous(Matrix a, Matrix c, Matrix w, Matrix v, RiccatiWording? wording = null)
    {
        var (s, gain) = Riccati.Continuous(a.Transpose(), c.Transpose(), w, v, wording ?? RiccatiWording.Observer);
        return (s, gain.Transpose());
    }

    /// <summary>For x[k+1] = Fx[k] + w and y = Cx + v, with covariances W and V.</summary>
    public static SampledKalman Discrete(Matrix f, Matrix c, Matrix w, Matrix v)
    {
        var predicted = Riccati.Discrete(f.Transpose(), c.Transpose(), w, v, RiccatiWording.Observer).X;
        var gain = (c.Congruence(predicted) + v).LU().Solve(c * predicted).Transpose();
        var kept = Matrices.Identity(f.RowCount) - gain * c;
        return new SampledKalman(gain, predicted, kept.Congruence(predicted) + gain.Congruence(v));
    }
}
