using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>The gate of docs/generated-code.md, on standard deviations where the generated one works on squares.</summary>
internal sealed class MatrixGate(FixedGainDesign design, double nominalStd, double std)
{
    private readonly double narrowing = Math.Sqrt(Math.Round(Math.Clamp(design.Certificate.SpectralRadius, 0.8, 0.999), 4));
    private int strikes;

    public bool Admits(double residual)
    {
        var passes = Math.Abs(residual) <= (design.Spec.GateSigma * std ?? double.MaxValue);
        if (passes)
        {
            (strikes, std) = (Math.Max(strikes - 1, 0), Math.Max(std * narrowing, nominalStd));
        }

        return passes;
    }

    public bool Strike(int patience, double widestStd)
    {
        strikes += 2;
        var overruled = strikes >= 2 * patience;
        if (overruled)
        {
            (strikes, std) = (0, Math.Min(10 * std, widestStd));
        }

        return overruled;
    }
}
