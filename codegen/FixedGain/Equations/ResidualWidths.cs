using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>The limits on the squares of one output's residuals, as literals.</summary>
/// <param name="Own">For the agent's own output error.</param>
/// <param name="FirstOwn">The same at the start, when the states that no output shows are still wrong.</param>
/// <param name="Far">Own errors that stay beyond this show that the estimate is wrong.</param>
/// <param name="Difference">For the difference of two agents' output errors.</param>
/// <param name="Relative">For the residual of a relative sample.</param>
/// <param name="Plausible">The same between two agents that have each used their own sensor alone.</param>
/// <param name="Healthy">How far a healthy agent yields to a relative sensor that keeps disagreeing.</param>
/// <param name="Bias">Not a square: the mean output error that hints at a bias.</param>
/// <param name="Evidence">Not a square: the sum of the parities in excess of that which shows the bias.</param>
internal sealed record ResidualWidths(
    string Own, string FirstOwn, string Far, string Difference, string Relative, string Plausible, string Healthy,
    string Bias, string Evidence)
{
    /// <summary>A design without a gate needs widths too, to tell a sample that returns from an outage far away.</summary>
    private const double DefaultSigma = 5;

    private const double FarSigma = 10;

    /// <summary>A bias of the own sensors may part two estimates by so many of their standard deviations.</summary>
    private const double YieldSigma = 2;

    public static ResidualWidths Of(FixedGainDesign design, int output, RealType real)
    {
        var sigma = design.Spec.GateSigma ?? DefaultSigma;
        var std = design.Sampled.ResidualStd;
        var own = std.Own[output];
        var relative = std.Relative[output];
        var apart = Math.Sqrt((relative * relative) + (2 * own * own));

        // A parity holds the noise of all three sensors. Narrower than at 5σ, the test would raise false alarms.
        var biasScale = Math.Max(sigma, DefaultSigma) * Math.Max(own, apart / 1.5);
        return new ResidualWidths(
            Own: Square(sigma * own),
            FirstOwn: Square(sigma * (4 * own)),
            Far: Square(Math.Max(FarSigma, sigma) * own),
            Difference: Square(sigma * std.Difference[output]),
            Relative: Square(sigma * relative),
            Plausible: Square(sigma * apart),
            Healthy: Square(Math.Max(sigma * relative, Math.Min(YieldSigma, sigma) * apart)),
            Bias: real.Literal(0.3 * biasScale),
            Evidence: real.Literal(2 * biasScale));

        string Square(double limit) => real.Literal(Math.Clamp(limit * limit, 1 / real.LargestSquare, real.LargestSquare));
    }
}
