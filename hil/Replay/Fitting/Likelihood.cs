namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>A density of residuals z, in their own standard deviations: the normal one, with tails that bear outliers.</summary>
internal abstract class Likelihood
{
    /// <summary>What a value costs of which a filter has no view, so that dropping samples never pays.</summary>
    private const double CostOfMissing = 8;

    /// <summary>
    /// A gross innovation is the sensor's fault, and has next to no say. A large error against the truth is the filter's, and
    /// must count, though not without bound.
    /// </summary>
    public static Likelihood Of(Evidence evidence) => evidence == Evidence.Truth ? new Winsorised() : new Contaminated();

    /// <summary>The mean of −log density.</summary>
    public double MeanLoss(Residuals residuals)
    {
        var sum = 0.0;
        foreach (var residual in residuals.All)
        {
            sum += Loss(residual.Value * residual.Value / residual.Variance) + Math.Log(Math.Tau * residual.Variance) / 2;
        }

        var count = residuals.All.Length;
        var missingShare = Math.Max(0, 1 - (double)count / residuals.Expected);
        return count == 0 ? double.PositiveInfinity : sum / count + CostOfMissing * missingShare;
    }

    /// <summary>w = ρ′(z)/z at a z², which is 1 for the normal density.</summary>
    public abstract double Weight(double square);

    /// <summary>ρ(z) = −log(√(2π) density) at a z².</summary>
    protected abstract double Loss(double square);

    /// <summary>One sample in a hundred is from a Cauchy density three times as wide.</summary>
    private sealed class Contaminated : Likelihood
    {
        private const double Share = 0.01;
        private const double Width = 3;

        /// <summary>Makes the mean of w z² 1 for normal residuals, whose deviation would else come out 0.9% low.</summary>
        private const double Consistency = 1.0184;

        private static readonly double Height = Share * Math.Sqrt(Math.Tau) * Width / Math.PI;

        public override double Weight(double square)
        {
            var scaled = Consistency * square;
            var (normal, tail) = (Normal(scaled), Tail(scaled));
            return Consistency * (normal + tail * 2 / (Width * Width + scaled)) / (normal + tail);
        }

        protected override double Loss(double square) =>
            -Math.Log(Math.Sqrt(Consistency) * (Normal(Consistency * square) + Tail(Consistency * square)));

        private static double Normal(double square) => (1 - Share) * Math.Exp(-square / 2);

        private static double Tail(double square) => Height / (Width * Width + square);
    }

    /// <summary>Beyond five standard deviations a residual pulls no harder than one of five.</summary>
    private sealed class Winsorised : Likelihood
    {
        private const double Limit = 25;

        public override double Weight(double square) => square <= Limit ? 1 : Limit / square;

        protected override double Loss(double square) =>
            square <= Limit ? square / 2 : Limit * (1 + Math.Log(square / Limit)) / 2;
    }
}
