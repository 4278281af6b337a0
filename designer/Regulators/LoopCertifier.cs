using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.Regulators;

/// <summary>
/// Certifies the loop of plant, observer and regulator. The observer is fed the applied input, so its error does not depend on
/// the regulator, and the loop's poles are the observer's together with those of the regulator on true states.
/// </summary>
internal static class LoopCertifier
{
    /// <summary>Up to so many distinct eigenvalues, the margins are found at each.</summary>
    private const int SweptModes = 40;

    // The customary least margins: 6 dB either way, and 30°.
    private const double LeastGain = 2;
    private const double LeastPhaseDegrees = 30;

    /// <summary>The observer is blamed for a thin margin when it keeps less than this share of it.</summary>
    private const double KeptShare = 0.75;

    /// <exception cref="DesignException">The loop is unstable.</exception>
    public static LoopCertificate Certify(
        FixedGainDesign design, SampledRegulator regulator, Spectrum spectrum, Action<string>? progress = null)
    {
        var (spec, sampled) = (design.Spec, design.Sampled);
        var (plant, model, gains) =
            (new SampledPlant(spec, sampled), new SampledModel(spec), new Gains(sampled.L, sampled.K, sampled.M));
        var loop = plant.Loop(regulator);
        RequireStable(spec, loop, spectrum.LambdaMax);

        var lambdas = SweptEigenvalues(spectrum);
        InputMargins Margins((SampledModel, Gains)? observer) => MarginSearch.Of(
            lambdas.Select(lambda =>
            {
                progress?.Invoke(Invariant($"finding the closed loop's margins at the eigenvalue {lambda:G3}"));
                return new InputResponse(plant, regulator, observer, lambda);
            }),
            spec.SampleTime);

        var (margins, ideal) = (Margins((model, gains)), Margins(null));
        var cost = new LqgCost(plant, model, spectrum);
        return new LoopCertificate
        {
            Stable = design.Certificate.Stable,
            SpectralRadius = Math.Max(design.Certificate.SpectralRadius, Certifier.SpectralRadius(loop, spectrum)),
            DelayMarginSteps = Math.Min(
                design.Certificate.DelayMarginSteps, StabilityProof.DelayMargin(loop, spectrum.LambdaMax, progress).Steps),
            Margins = margins,
            StateFeedbackMargins = ideal,
            LqgCost = cost.Of(gains, regulator),
            LqgCostCentralized = cost.Centralized(),
            Warning = Warning(margins, ideal),
        };
    }

    /// <summary>Those at which margins are found.</summary>
    public static double[] SweptEigenvalues(Spectrum spectrum) => spectrum.Modes.Count <= SweptModes && spectrum.IsExact
        ? [.. spectrum.Modes.Select(mode => mode.Lambda)]
        : [.. spectrum.Condensed(3).Modes.Select(mode => mode.Lambda), spectrum.LambdaMax];

    /// <summary>"gain 0.31 to 2.4, phase 38°".</summary>
    public static string Describe(InputMargins margins) =>
        Invariant($"gain {margins.GainLow:G3} to {(margins.GainHigh is { } high ? Invariant($"{high:G3}") : "over 1000")}, ")
        + Invariant($"phase {margins.PhaseDegrees:0.#}°");

    private static string? Warning(InputMargins margins, InputMargins ideal)
    {
        // Each margin as a multiple of the customary least one.
        static double[] Shares(InputMargins of) =>
        [
            -Math.Log(of.GainLow, LeastGain), Math.Log(of.GainHigh ?? double.PositiveInfinity, LeastGain),
            of.PhaseDegrees / LeastPhaseDegrees,
        ];

        var thin = Shares(margins).Zip(Shares(ideal)).Where(share => share.First < 1).ToArray();
        return thin.Length == 0 ? null
            : thin.Any(share => share.First < KeptShare * share.Second)
                ? $"the observer has eaten the regulator's margins: {Describe(margins)}, against {Describe(ideal)} "
                    + "on true states. Raise controller.R, or set agent.Bd = agent.B and lower weights.R a hundredfold"
                : $"the margins are thin ({Describe(margins)}), and on true states too. "
                    + "Raise controller.R, lower controller.Q2, or shorten design.sample_time or network.delay_steps";
    }

    private static void RequireStable(Spec spec, CoupledLoop loop, double lambdaMax)
    {
        if (StabilityProof.FindFailure(loop, lambdaMax) is not { } lambda)
        {
            return;
        }

        var bearable = StabilityProof.BearableDelay(loop, lambdaMax) is { } steps
            ? $"It bears network.delay_steps up to {steps}. "
            : "";
        throw new DesignException(
            Invariant($"the closed loop is unstable once sampled every {spec.SampleTime:G4} s ")
            + $"with network.delay_steps = {loop.Delay}: "
            + (lambda == 0
                ? "K_absolute does not stabilise even one agent. "
                : Invariant($"K_relative is too strong at the Laplacian eigenvalue {lambda:G3}, ")
                    + Invariant($"and this graph needs all up to {lambdaMax:G3}. "))
            + $"{bearable}Lower controller.Q2, shorten design.sample_time, or use controller.method = \"tuned\"");
    }
}
