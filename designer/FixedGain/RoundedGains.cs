using System.Globalization;
using EmbeddedObserver.Designer.FixedGain.Proofs;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>Repeats the design's proof of stability for the matrices as code in float holds them.</summary>
internal static class RoundedGains
{
    /// <exception cref="DesignException">The rounded observer or regulator is not stable for every λ in [0, λmax].</exception>
    public static void CheckStable(FixedGainDesign design)
    {
        var (gains, delay) = (design.Sampled, design.Spec.DelaySteps);
        var (f, g, c) = (Rounded(gains.F), Rounded(gains.G), Rounded(design.Spec.Agent.C));

        // ε̂[k+1] = (I − LC)F ε̂[k] − λ (K + M) CF ε̂[k−d]
        Check("observer", new CoupledLoop(f - (Rounded(gains.L) * c * f), -(Rounded(gains.K) + Rounded(gains.M)), c * f, delay));
        if (design.Controller?.Sampled is { } regulator)
        {
            // x[k+1] = (F + G K_absolute) x[k] + λ G K_relative x[k−d]
            Check("regulator", new CoupledLoop(f + (g * Rounded(regulator.KAbsolute)), g, Rounded(regulator.KRelative), delay));
        }

        void Check(string part, CoupledLoop loop)
        {
            if (StabilityProof.FindFailure(loop, design.Certificate.LambdaMax) is { } lambda)
            {
                throw new DesignException(string.Create(
                    CultureInfo.InvariantCulture,
                    $"with its gains rounded to float, the {part} is not stable at the Laplacian eigenvalue {lambda:G4}; "
                    + $"generate it in double precision, or design it with a longer sample time"));
            }
        }
    }

    private static Matrix Rounded(Matrix matrix) => matrix.Map(entry => (double)(float)entry);
}
