using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>The times in steps and the distances of docs/fixed-gains.md.</summary>
internal sealed class MatrixLimits
{
    private readonly ResidualStd std;
    private readonly double sigma;

    public MatrixLimits(FixedGainDesign design)
    {
        var h = design.Spec.SampleTime;
        var settling = (int)Math.Ceiling(design.Certificate.SettlingTime / h);
        std = design.Sampled.ResidualStd;
        sigma = design.Spec.GateSigma ?? 5;
        Claims = design.SensorClaims();
        Settling = Math.Clamp(settling, 20, 10_000);
        LinkOutage = Math.Max(10, Math.Min(Steps(2), settling));
        Hold = Math.Max(4 * Settling, Steps(20));
        Blind = design.Spec.Controller is { } controller
            ? Steps(controller.MaxBlindTime)
            : new[] { 10, Steps(2), Claims.Outputs.Min(claim => claim.LongestPeriodSteps) }.Max();

        int Steps(double seconds) => (int)((seconds / h) + 1e-9);
    }

    public SensorClaims Claims { get; }

    public int Settling { get; }

    public int LinkOutage { get; }

    public int Hold { get; }

    public int Blind { get; }

    public int Period(int output) => Claims.Outputs[output].LongestPeriodSteps;

    public int Outage(int output) => Math.Max(LinkOutage, Period(output));

    public int Loss(int output) =>
        new[] { Claims.Outputs[output].LongestOutageSteps ?? int.MaxValue, Blind, Period(output) }.Max();

    public bool IsNear(int output, double error) => Math.Abs(error) <= sigma * std.Own[output];

    public bool IsFar(int output, double error, double slowStd) =>
        Math.Abs(error) > Math.Max(Math.Max(sigma, 10) * std.Own[output], sigma * slowStd);

    public double StdAtPeriod(int output, int period) => std.Own[output]
        * double.Lerp(1, Claims.Outputs[output].InnovationFactor, Math.Min((period - 1.0) / Math.Max(Period(output) - 1, 1), 1));

    public bool IsImplausible(int output, double residual) => Math.Abs(residual) > sigma * ApartStd(output);

    /// <summary>Of the relative residual between two agents that each use their own sensor alone.</summary>
    public double ApartStd(int output) => double.Hypot(std.Relative[output], Math.Sqrt(2) * std.Own[output]);

    /// <summary>The widest relative gate of a healthy agent, as a standard deviation.</summary>
    public double HealthyStd(int output) => Math.Max(std.Relative[output], Math.Min(2 / sigma, 1) * ApartStd(output));

    public double BiasScale(int output) => Math.Max(sigma, 5) * Math.Max(std.Own[output], ApartStd(output) / 1.5);
}
