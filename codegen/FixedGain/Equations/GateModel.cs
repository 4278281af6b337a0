using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>The constants of the outlier gate.</summary>
internal sealed class GateModel(FixedGainDesign design, double sigma, RealType real)
{
    /// <summary>The gate in standard deviations, as a literal of type double.</summary>
    public string Sigma { get; } = RealType.Of(Precision.Binary64).Literal(sigma);

    /// <summary>So many rejections in a row overrule the gate.</summary>
    public int RejectionLimit { get; } = 10;

    /// <summary>The factor on a widened gate per sample: it narrows half as fast as the slowest error decays.</summary>
    public string Narrowing { get; } = real.Literal(Math.Round(Math.Clamp(design.Certificate.SpectralRadius, 0.8, 0.999), 4));

    /// <summary>An overruled gate becomes ten times as wide.</summary>
    public string Widening { get; } = real.Literal(100);

    /// <summary>The weight of a sample in the running mean of the output error.</summary>
    public string BiasWeight { get; } = real.Literal(0.125);
}
