using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>The gate of docs/fixed-gains.md, on standard deviations where the generated one works on squares.</summary>
internal sealed class MatrixGate(FixedGainDesign design, double nominalStd, double std)
{
    private readonly double narrowing = Math.Sqrt(Math.Round(Math.Clamp(design.Certificate.SpectralRadius, 0.8, 0.999), 4));
    private int rejections;

    public bool Contains(double residual) => Math.Abs(residual) <= (design.Spec.GateSigma * std ?? double.MaxValue);

    public bool Admits(double residual)
    {
        var passes = Contains(residual);
        if (passes)
        {
            (rejections, std) = (Math.Max(rejections - 1, 0), Math.Max(std * narrowing, nominalStd));
        }

        return passes;
    }

    public bool Reject(int limit, double widestStd)
    {
        rejections += 2;
        var overruled = rejections >= 2 * limit;
        if (overruled)
        {
            (rejections, std) = (0, Math.Min(10 * std, widestStd));
        }

        return overruled;
    }

    /// <summary>Clears the count if it amounts to at least so many rejections.</summary>
    public void ForgiveFrom(int least) => rejections = rejections >= 2 * least ? 0 : rejections;

    public void SetTo(double newStd) => std = newStd;

    public void WidenTo(double least) => std = Math.Max(std, least);
}
