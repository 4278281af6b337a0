using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>The times, in steps, by which the step judges whether its estimate is valid.</summary>
internal sealed class StepLimits
{
    /// <summary>A pause of no more steps than this is never an outage, however long a step is.</summary>
    private const int ShortPause = 10;

    private const double HoldSeconds = 20;

    /// <summary>Sums and doubles of these still fit in 32 bits.</summary>
    private const int MostSteps = 1 << 29;

    private readonly SensorClaims claims;

    public StepLimits(FixedGainDesign design)
    {
        var h = design.Spec.SampleTime;
        var defaultBlindSteps = StepsIn(ControllerSpec.DefaultMaxBlindTime, h);
        claims = design.SensorClaims();
        SettlingSteps = Math.Clamp(design.SettlingSteps(), 20, 10_000);
        OutageSteps = Math.Max(Math.Min(defaultBlindSteps, design.SettlingSteps()), ShortPause);
        HoldSteps = Math.Max(4 * SettlingSteps, StepsIn(HoldSeconds, h));
        MaxBlindSteps = design.Spec.Controller is { } controller
            ? StepsIn(controller.MaxBlindTime, h)
            : Math.Max(Math.Max(defaultBlindSteps, ShortPause), claims.Outputs.Min(claim => claim.LongestPeriodSteps));
        JointLoss = claims.LongestJointOutageSteps is { } joint ? Math.Clamp(joint, MaxBlindSteps, MostSteps) : null;
    }

    /// <summary>The design's settling time, within bounds.</summary>
    public int SettlingSteps { get; }

    /// <summary>A longer pause is an outage, unless the certificate allows it as a period.</summary>
    public int OutageSteps { get; }

    /// <summary>It outlasts the three settling times for which the fleet leaves out an agent that has restarted.</summary>
    public int HoldSteps { get; }

    /// <summary>The estimate is valid for so many steps without a correction.</summary>
    public int MaxBlindSteps { get; }

    /// <summary>For how long two or more outputs may be lost at once; null where their own limits are enough.</summary>
    public int? JointLoss { get; }

    /// <param name="output">Its index.</param>
    /// <param name="hasRelativeTerm">Whether it has one in the precision of the code.</param>
    /// <param name="canBeLost">Whether anything else corrects the estimate, so that its loss is not simply blindness.</param>
    public OutputLimits Of(int output, bool hasRelativeTerm, bool canBeLost)
    {
        var claim = claims.Outputs[output];
        var period = Math.Min(claim.LongestPeriodSteps, MostSteps);
        return new OutputLimits
        {
            Period = period,
            GrowthPerStep = Math.Max(claim.InnovationFactor - 1, 0) / Math.Max(period - 1, 1),
            RelativePeriod = hasRelativeTerm && claim.LongestRelativePeriodSteps is { } relative
                ? Math.Clamp(relative, 1, MostSteps)
                : null,
            Outage = Math.Max(OutageSteps, period),
            Loss = canBeLost && claim.LongestOutageSteps is { } outage
                ? Math.Clamp(outage, Math.Max(MaxBlindSteps, period), MostSteps)
                : null,
            IsCarriedByNeighbour = claim.CarriedBy == Carrier.Neighbour,
            IsCarriedByRelative = claim.CarriedBy == Carrier.RelativeSensor,
        };
    }

    private static int StepsIn(double seconds, double h) => (int)Math.Min(Math.Floor((seconds / h) + 1e-9), MostSteps);
}

/// <summary>The limits for one output, in steps. Null is no limit.</summary>
internal sealed record OutputLimits
{
    public required int Period { get; init; }

    /// <summary>What each step of a slow sensor's pause adds to its innovation, as a share of the nominal size.</summary>
    public required double GrowthPerStep { get; init; }

    public required int? RelativePeriod { get; init; }

    /// <summary>After a longer pause, a sample that is far from the prediction restarts the output.</summary>
    public required int Outage { get; init; }

    /// <summary>After a longer time without a sample or a carrier, the estimate is not valid.</summary>
    public required int? Loss { get; init; }

    public required bool IsCarriedByNeighbour { get; init; }

    public required bool IsCarriedByRelative { get; init; }
}
