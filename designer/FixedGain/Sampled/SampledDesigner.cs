using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>Chooses the gains that run on a node, by the spec's method, and refuses any that are not proven stable.</summary>
internal static class SampledDesigner
{
    /// <summary>The gains with their steady state and, if the spec demands it, their proof under switching.</summary>
    public static (FleetCovariance Fleet, SwitchingClaim? Switching) Design(
        Spec spec, SampledModel model, Spectrum spectrum, ContinuousDesign continuous, Action<string>? progress)
    {
        var gains = spec.Method == ObserverMethod.Tuned
            ? new Tuner(model, spectrum, progress).Tune()
            : FromContinuous(spec.Method, model, continuous);
        RequireStable(spec, model.Dynamics(gains), spectrum.LambdaMax);
        var fleet = new FleetCovariance(model, gains, spectrum, progress);

        // The tuner sees a coarser rule, or a shorter response, than the one that is reported.
        if (spec.Method == ObserverMethod.Tuned && fleet.Cost > fleet.UncoupledCost() * (1 - 1e-12))
        {
            fleet = new FleetCovariance(model, Gains.Uncoupled(model.Kalman.Gain), spectrum, progress);
        }

        return spec.RequireSwitching ? ForSwitching(spec, fleet) : (fleet, null);
    }

    /// <summary>The sampled gains of every method but <c>tuned</c>.</summary>
    public static Gains FromContinuous(ObserverMethod method, SampledModel model, ContinuousDesign continuous)
    {
        return method == ObserverMethod.Lmi
            ? Gains.Uncoupled(model.Kalman.Gain) with { K = model.Kalman.Gain * continuous.Phi! }
            : Gains.Uncoupled(Held(continuous.L)) with { K = Held(continuous.K) };

        // F⁻¹(∫₀ʰ e^{Aτ} dτ)·gain, so that a step's correction is what the continuous gain would add up to.
        Matrix Held(Matrix gain) => model.F.LU().Solve(model.HoldIntegral * gain);
    }

    private static void RequireStable(Spec spec, CoupledLoop loop, double lambdaMax)
    {
        if (StabilityProof.FindFailure(loop, lambdaMax) is not { } lambda)
        {
            return;
        }

        var remedy = "Use a shorter design.sample_time, or design.method = \"tuned\"";
        if (lambda == 0)
        {
            throw new DesignException(
                Invariant($"the gain L is unstable once sampled every {spec.SampleTime:G4} s, even without neighbours ")
                + Invariant($"(spectral radius {loop.SpectralRadius(0):G4}). {remedy}"));
        }

        if (StabilityProof.BearableDelay(loop, lambdaMax) is { } steps)
        {
            remedy = $"They bear network.delay_steps up to {steps}. {remedy}";
        }

        var delay = spec.DelaySteps == 1 ? "1 step" : $"{spec.DelaySteps} steps";
        throw new DesignException(
            Invariant($"the gains are unstable once sampled every {spec.SampleTime:G4} s with a link delay of {delay}: ")
            + Invariant($"the coupling is too strong at the Laplacian eigenvalue {lambda:G4}, ")
            + Invariant($"and this graph needs all up to {lambdaMax:G4}. {remedy}"));
    }

    private static (FleetCovariance, SwitchingClaim) ForSwitching(Spec spec, FleetCovariance best)
    {
        var (model, spectrum) = (best.Model, best.Spectrum);
        var (fleet, claim) = (best, Decide(best.Gains, hint: null));
        if (claim.Verdict != SwitchingVerdict.Proven && model.Dynamics(best.Gains).Size is > SmallGain.MaxSize and var size)
        {
            throw new DesignException(
                $"design.require_switching is limited to states + outputs × delay_steps ≤ {SmallGain.MaxSize}, "
                + $"and this agent has {size}. Use fewer network.delay_steps, or drop the requirement");
        }

        if (claim.Verdict != SwitchingVerdict.Proven && spec.Method == ObserverMethod.Tuned)
        {
            var (gains, lyapunov) = new Tuner(model, spectrum, best.Progress).TuneForSwitching(best.Gains);
            claim = Decide(gains, lyapunov);
            fleet = new FleetCovariance(model, gains, spectrum, best.Progress);
            if (claim.Verdict != SwitchingVerdict.Proven || fleet.Cost > fleet.UncoupledCost())
            {
                fleet = new FleetCovariance(model, Gains.Uncoupled(model.Kalman.Gain), spectrum, best.Progress);
                claim = Decide(fleet.Gains, hint: null);
            }
        }

        return claim.Verdict == SwitchingVerdict.Proven
            ? (fleet, claim with { CostUnconstrained = Math.Min(best.Cost, fleet.Cost) })
            : throw new DesignException(
                "design.require_switching is set, but no common Lyapunov function was found for these gains. "
                + "Use design.method = \"tuned\", which finds gains that have one");

        SwitchingClaim Decide(Gains gains, Matrix? hint) =>
            SwitchingProof.Decide(model.Dynamics(gains), spectrum.LambdaMax, model.InnovationWhitening(), hint);
    }
}
