using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>How slow each sensor may be, and which outputs may be lost, in plain words.</summary>
internal static class SensorLimitClaims
{
    private const string Beyond = "Beyond that the estimate is not valid; method = \"kalman\" has no such limit.";

    public static IEnumerable<Claim> Of(FixedGainDesign design)
    {
        var claims = design.SensorClaims();
        var h = design.Spec.SampleTime;
        foreach (var (name, claim) in design.Spec.Agent.Outputs.Zip(claims.Outputs))
        {
            var relative = claim.LongestRelativePeriodSteps is { } steps ? $", and a relative one every {Seconds(steps)}" : "";
            yield return new(
                $"slow {name}", $"needs a sample every {Seconds(claim.LongestPeriodSteps)}{relative}",
                $"Up to there the error is at most {SensorClaims.ErrorFactor} × that with a sample in every step. {Beyond}");
            yield return new($"lost {name}", Loss(claim), claim.CarriedBy == Carrier.RelativeSensor
                ? "If every agent has lost it, the relative sensors keep the gaps while the fleet drifts as a whole."
                : $"With the same bound on the error. {Beyond}");
        }

        if (claims.LongestJointOutageSteps is { } joint)
        {
            yield return new("several lost", $"may be lost together for {Seconds(joint)}", Beyond);
        }

        if (!claims.CouplingChecked)
        {
            yield return new(
                "sensor limits", "not checked for the coupled fleet",
                "The agent and its delay line are too large, so the limits are those of an agent on its own.", Tone.Warning);
        }

        string Seconds(int steps) => $"{Figure.Of(steps * h)} s";

        string Loss(SensorClaim claim) => (claim.LongestOutageSteps, claim.CarriedBy) switch
        {
            (null, _) => "may be lost for good",
            ({ } steps, Carrier.RelativeSensor) => $"may be lost for {Seconds(steps)}, or while its relative sensor works",
            ({ } steps, Carrier.Neighbour) => $"may be lost for {Seconds(steps)}, or while a neighbour still has it",
            ({ } steps, _) => $"may be lost for {Seconds(steps)}",
        };
    }
}
