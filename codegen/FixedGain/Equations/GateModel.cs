using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>The constants of the outlier gate. A width is a limit on the square of a residual.</summary>
internal sealed class GateModel(FixedGainDesign design, double sigma, RealType real)
{
    /// <summary>The gate in standard deviations, as a literal of type double.</summary>
    public string Sigma { get; } = RealType.Of(Precision.Binary64).Literal(sigma);

    /// <summary>So many rejections in a row overrule the gate.</summary>
    public int Patience { get; } = 10;

    /// <summary>
    /// The patience with a neighbour while the agent's own sensor works, which is the time that a restarted neighbour needs to
    /// settle. It is also how long a sensor counts as working after its last sample.
    /// </summary>
    public int SettlingSteps { get; } = Math.Clamp(design.SettlingSteps(), 20, 10_000);

    /// <summary>The factor on a widened gate per sample: it narrows half as fast as the slowest error decays.</summary>
    public string Narrowing { get; } = real.Literal(Math.Round(Math.Clamp(design.Certificate.SpectralRadius, 0.8, 0.999), 4));

    /// <summary>An overruled gate becomes ten times as wide.</summary>
    public string Widening { get; } = real.Literal(100);

    public GateWidths WidthsOf(int output)
    {
        var std = design.Sampled.ResidualStd;
        var (own, relative) = (std.Own[output], std.Relative[output]);
        return new GateWidths(
            Own: Width(own),
            FirstOwn: Width(4 * own),
            Difference: Width(std.Difference[output]),
            Relative: Width(relative),
            Plausible: Width(Math.Sqrt((relative * relative) + (2 * own * own))));
    }

    private string Width(double std) =>
        real.Literal(Math.Clamp(sigma * std * (sigma * std), 1 / real.LargestSquare, real.LargestSquare));
}

/// <summary>The widths for one output, as literals.</summary>
/// <param name="Own">For the agent's own output error.</param>
/// <param name="FirstOwn">The same at the start, when the states that no output shows are still wrong.</param>
/// <param name="Difference">For the difference of two agents' output errors.</param>
/// <param name="Relative">For the residual of a relative sample.</param>
/// <param name="Plausible">The same between two agents that have each used their own sensor alone.</param>
internal sealed record GateWidths(string Own, string FirstOwn, string Difference, string Relative, string Plausible);
