using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>One line of a certificate: what was found, and what that means for the deployed fleet.</summary>
internal sealed record Claim(string Topic, string Finding, string Meaning, Tone Tone = Tone.Plain);

/// <summary>A design's certificates in plain words.</summary>
internal static class Claims
{
    public static IEnumerable<Claim> OfObserver(FixedGainDesign design)
    {
        var (certificate, spec) = (design.Certificate, design.Spec);
        yield return Stability(certificate.Stable, certificate.LambdaMax);
        yield return new(
            "slowest mode",
            $"spectral radius {DesignFacts.Number(certificate.SpectralRadius)}, " +
            $"settles in {Figure.Of(certificate.SettlingTime)} s",
            "The time in which the slowest part of an error decays to 2%.");
        yield return new(
            "delay margin",
            $"{(certificate.DelayMarginIsLowerBound ? "at least " : "")}{Figure.Count(certificate.DelayMarginSteps, "step")}",
            $"The same gains stay stable at any link delay up to this. The design runs with {spec.DelaySteps}; " +
            "a message that comes later is left out.");
        yield return Switching(certificate.Switching, design.Sampled.Cost);
        if (certificate.SensorOutage is { } outage)
        {
            yield return outage.Stable
                ? new("sensor outage", "stable while any one agent has no sensor of its own",
                    "Its neighbours and the relative sensors carry it for as long as the outage lasts.", Tone.Good)
                : new("sensor outage", $"not stable while agent {outage.WorstAgent} has no sensor of its own",
                    "Its error, and perhaps that of its neighbours, grows until the sensor is back.", Tone.Warning);
        }
        else if (spec.RelativeSensing && spec.Graph.MaxDegree > 0)
        {
            yield return new("sensor outage", "not checked", "The fleet is too large, or the gains use no relative sensor.");
        }

        foreach (var claim in SensorLimitClaims.Of(design))
        {
            yield return claim;
        }

        foreach (var loss in certificate.Loss)
        {
            var method = Entry.NameOf(loss.Method) + (loss.StandardError is { } error ? $", ± {Figure.Of(error)}" : "");
            yield return loss.Cost is { } cost
                ? new($"{Figure.Share(loss.Rate)} message loss", $"cost {cost:G5} ({method})",
                    $"The mean square error is {cost / design.Sampled.Cost:0.00} × that without loss, " +
                    "each direction losing at random.")
                : new(
                    $"{Figure.Share(loss.Rate)} message loss", $"diverges ({method})",
                    "The mean square error grows without bound.", Tone.Bad);
        }
    }

    public static IEnumerable<Claim> OfLoop(LoopCertificate loop, double lambdaMax)
    {
        yield return Stability(loop.Stable, lambdaMax) with
        {
            Meaning = "Of plant, observer and regulator together, while no input is at its limit.",
        };
        yield return new("slowest mode", $"spectral radius {DesignFacts.Number(loop.SpectralRadius)}", "Of the closed loop.");
        yield return new(
            "link delay margin", Figure.Count(loop.DelayMarginSteps, "step"),
            "Observer and regulator both stay stable up to this.");
        yield return new("input margins", Margins(loop.Margins), "How far all actuators together may depart from the command.");
        yield return new(
            "on true states", Margins(loop.StateFeedbackMargins), "The margins of the same regulator without an observer.");
        if (loop.LqgCost is null)
        {
            yield return new("closed-loop cost", "not checked", "The loop has too many states, with its delay lines.");
        }

        if (loop.Warning is { } warning)
        {
            yield return new("warning", warning, "", Tone.Warning);
        }
    }

    private static Claim Stability(bool stable, double lambdaMax) => stable
        ? new("stability", $"proven for every λ in [0, {lambdaMax:G5}]",
            "This covers the fleet with any fixed set of links lost, and any other fleet " +
            "whose largest Laplacian eigenvalue is no larger.", Tone.Good)
        : new("stability", "not proven", "Do not deploy these gains.", Tone.Bad);

    private static Claim Switching(SwitchingClaim claim, double cost)
    {
        const string Advice = "The fleet may well be stable all the same. " +
            "design.require_switching = true finds gains with a proof, and shows their price.";
        var price = claim.CostUnconstrained is { } free
            ? $", at {Figure.Share(Math.Max(0, cost / free - 1))} more cost than {DesignFacts.Number(free)}"
            : "";
        return claim.Verdict switch
        {
            SwitchingVerdict.Proven => new("link switching", $"proven stable by a common Lyapunov function{price}",
                "Errors decay however links come and go, as long as each fails in both directions at once.", Tone.Good),
            SwitchingVerdict.None =>
                new("link switching", "not proven: there is no common Lyapunov function", Advice, Tone.Warning),
            _ => new("link switching", "not proven: no common Lyapunov function was found", Advice, Tone.Warning),
        };
    }

    public static string Margins(InputMargins margins) =>
        $"gain × {Figure.Of(margins.GainLow)} to {(margins.GainHigh is { } high ? Figure.Of(high) : "over 1000")}, " +
        $"phase {margins.PhaseDegrees:0.#}°, delay {(margins.DelaySeconds is { } delay ? $"{Figure.Of(delay)} s" : "any")}";
}
