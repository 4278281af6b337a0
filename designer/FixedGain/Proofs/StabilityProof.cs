using System.Numerics;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Proofs;

/// <summary>
/// Proves a <see cref="CoupledLoop"/> stable for every λ in [0, λmax]. The loop is stable at λ = 0 and its poles move
/// continuously, so it is enough that none lies on the unit circle: zI − A − λz⁻ᵈUV must be regular for z = e^{iω}. The region of
/// (ω, λ, d) is covered by boxes, and a <see cref="RegularityTest"/> clears each box as a whole or has it split.
/// </summary>
internal static class StabilityProof
{
    /// <summary>The search for a delay margin ends here.</summary>
    public const int MaxDelayMargin = 1000;

    /// <summary>A box this small that is still not cleared holds a pole on the circle, as far as doubles can tell.</summary>
    private const double Resolution = 1e-14;

    /// <summary>The arithmetic operations after which a proof, or the search for a margin, is given up.</summary>
    private const double ProofBudget = 2e11, MarginBudget = 2e10;

    /// <summary>
    /// Null when the loop is proven stable on [0, λmax]; otherwise a λ at which a pole reaches the unit circle.
    /// </summary>
    public static double? FindFailure(CoupledLoop loop, double lambdaMax) =>
        Eigenvalues.SpectralRadius(loop.A) < 1 && loop.U.IsFinite()
            ? Uncleared(new RegularityTest(loop), lambdaMax, loop.Delay, loop.Delay, ProofBudget)?.Lambda.Middle
            : 0;

    /// <summary>
    /// For a loop that is proven stable: the longest delay such that it is proven stable on [0, λmax] at every delay from its own
    /// up to that one. It is a lower bound when the search ended without meeting an unstable delay.
    /// </summary>
    public static (int Steps, bool IsLowerBound) DelayMargin(CoupledLoop loop, double lambdaMax, Action<string>? progress = null)
    {
        var test = new RegularityTest(loop);
        var (proven, failed) = (loop.Delay, MaxDelayMargin + 1);
        while (proven + 1 < failed && test.Work < MarginBudget)
        {
            progress?.Invoke($"finding the delay margin: at least {proven} steps");
            var upTo = Math.Min(4 * proven + 1, (proven + failed) / 2);
            upTo = failed > MaxDelayMargin && upTo > MaxDelayMargin / 3 ? MaxDelayMargin : upTo;
            var box = Uncleared(test, lambdaMax, proven + 1, upTo, MarginBudget);
            (proven, failed) = box is null ? (upTo, failed) : (proven, (int)box.Delay.High);
        }

        return (proven, proven == MaxDelayMargin || test.Work >= MarginBudget);
    }

    /// <summary>
    /// For a loop that is unstable at its delay, the longest that it bears; null when the delay is not to blame.
    /// </summary>
    public static int? BearableDelay(CoupledLoop loop, double lambdaMax) =>
        loop.Delay > 0 && loop with { Delay = 0 } is var prompt && FindFailure(prompt, lambdaMax) is null
            ? DelayMargin(prompt, lambdaMax).Steps
            : null;

    private static Box? Uncleared(RegularityTest test, double lambdaMax, int shortest, int longest, double budget)
    {
        var pending = new Stack<Box>();
        pending.Push(new Box(new(0, Math.PI), new(0, lambdaMax), new(shortest, longest)));
        while (pending.TryPop(out var box))
        {
            // Over the box z stays within ω's radius of its centre, and w = λz⁻ᵈ within a disc too.
            var (omega, lambda, delay) = box;
            var phase = new Range(omega.Low * delay.Low, omega.High * delay.High);
            var (w, radius) = phase.Radius < 1
                ? (Complex.FromPolarCoordinates(lambda.Middle, -phase.Middle), lambda.Radius + lambda.Middle * phase.Radius)
                : (Complex.Zero, lambda.High);
            var outcome = test.Run(Complex.FromPolarCoordinates(1, omega.Middle), omega.Radius, w, radius);
            if (outcome == Regularity.Proven)
            {
                continue;
            }

            var (byOmega, byDelay) = (lambda.Middle * omega.Radius * delay.Middle, lambda.Middle * omega.Middle * delay.Radius);
            var splitOmega = outcome == Regularity.NarrowZ || byOmega > Math.Max(lambda.Radius, byDelay);
            if (test.Work >= budget || (splitOmega ? omega.Radius < Resolution : radius <= Resolution * lambdaMax))
            {
                return box;
            }

            var (low, high) = splitOmega ? (box with { Omega = omega.Lower }, box with { Omega = omega.Upper })
                : lambda.Radius >= byDelay ? (box with { Lambda = lambda.Lower }, box with { Lambda = lambda.Upper })
                : (box with { Delay = new(delay.Low, Math.Floor(delay.Middle)) },
                    box with { Delay = new(Math.Floor(delay.Middle) + 1, delay.High) });
            pending.Push(high);
            pending.Push(low);
        }

        return null;
    }

    private sealed record Box(Range Omega, Range Lambda, Range Delay);

    private readonly record struct Range(double Low, double High)
    {
        public double Middle => (Low + High) / 2;

        public double Radius => (High - Low) / 2;

        public Range Lower => new(Low, Middle);

        public Range Upper => new(Middle, High);
    }
}
