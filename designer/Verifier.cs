using System.Text.Json;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.FixedGain.Storage;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Regulators;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer;

/// <summary>One claim of a design file, by its key there, and what is wrong with it; null when it holds.</summary>
internal sealed record Finding(string Claim, string? Fault);

/// <summary>Works a design's claims out again from its spec and its gains, with no optimiser, and compares them.</summary>
internal static class Verifier
{
    /// <summary>What the check starts from, or only an optimiser could tell.</summary>
    private static readonly string[] NoClaims =
    [
        "continuous.L", "continuous.Phi", "continuous.bound", "sampled.L", "sampled.K", "sampled.M", "certificate.stable",
        "certificate.gains_checksum", "controller.K_absolute", "controller.K_relative", "controller.sampled",
        "controller.bound",
    ];

    public static IReadOnlyList<Finding> Check(FixedGainDesign design, Action<string>? progress = null)
    {
        var (spec, gains) = (design.Spec, Gains.Of(design.Sampled));
        var (model, spectrum) = (new SampledModel(spec), LaplacianSpectrum.Of(spec.Graph, progress));
        var edited = design.Certificate.GainsChecksum != DesignFingerprint.OfGains(design);
        var failure = StabilityProof.FindFailure(model.Dynamics(gains), spectrum.LambdaMax);
        List<Finding> findings =
        [
            new("certificate.gains_checksum", edited ? "a gain has been changed since the design was made" : null),
            new("method", MethodFault(design, model, gains)),
            new("certificate.stable", failure is { } lambda
                ? FormattableString.Invariant($"the error does not decay at the Laplacian eigenvalue {lambda:G4}")
                : design.Certificate.Stable ? null : "the file says false, but the gains are stable"),
        ];
        if (spec.Method == ObserverMethod.Lmi)
        {
            // For the Riccati gain the LMI's optimum is N·trace Ŝ, which the solver meets to more than four digits.
            var bound =
                spec.Graph.Agents * HattedCoordinates.Of(ModalProblem.OfObserver(spec), design.Continuous.L).Metric.Trace();
            var holds = design.Continuous.Bound is { } claimed && Math.Abs(claimed / bound - 1) <= 1e-4;
            findings.Add(new("continuous.bound", holds ? null : FormattableString.Invariant($"the check gives {bound:G6}")));
        }

        if (failure is not null)
        {
            return findings;
        }

        var found = Recompute(design, new FleetCovariance(model, gains, spectrum, progress));
        try
        {
            var controller = design.Controller is null ? null : Recompute(design.Controller, found, spectrum, progress);
            found = found with { Controller = controller };
        }
        catch (DesignException unstable)
        {
            findings.Add(new("controller.certificate", unstable.Message));
            (design, found) = (design with { Controller = null }, found with { Controller = null });
        }

        var compared = ClaimComparison.Compare(Tree(design), Tree(found));
        return [.. findings, .. compared.Where(finding => !NoClaims.Contains(finding.Claim))];
    }

    /// <summary>What <see cref="Check"/> does not vouch for, by key and with the reason.</summary>
    public static IEnumerable<(string Claim, string Reason)> NotChecked(FixedGainDesign design)
    {
        var (spec, certificate) = (design.Spec, design.Certificate);
        if (spec.Method == ObserverMethod.Tuned)
        {
            yield return ("method", "that no other gains cost less");
        }

        if (spec.Method != ObserverMethod.Lmi && design.Continuous.Bound is not null)
        {
            yield return ("continuous.bound", "only the LMI solver can tell");
        }

        if (certificate.Switching.CostUnconstrained is not null)
        {
            yield return ("certificate.switching.cost_unconstrained", "only that it is no higher than the cost");
        }

        if (certificate.SensorOutage is null && design.Sampled.M.Norm() > 0 && spec.Graph.MaxDegree > 0)
        {
            yield return ("certificate.sensor_outage", "the fleet is too large");
        }

        if (certificate.Sensors is null)
        {
            yield return ("certificate.sensors", "the file has none; the limits are worked out from its gains when it is used");
        }

        if (!design.SensorClaims().CouplingChecked)
        {
            yield return ("certificate.sensors", "the coupled modes, since the agent and its delay line are too large");
        }

        if (design.Controller?.Bound is not null)
        {
            yield return ("controller.bound", "only the LMI solver can tell");
        }
    }

    private static ControllerDesign Recompute(
        ControllerDesign controller, FixedGainDesign observer, Spectrum spectrum, Action<string>? progress)
    {
        var problem = ModalProblem.OfRegulator(observer.Spec.Agent, observer.Spec.Controller!);
        var riccati = problem.Optimum(0).Gain;
        return controller with
        {
            Cost = Finite(problem.Cost(-controller.KAbsolute.Transpose(), -controller.KRelative.Transpose(), spectrum)),
            CostUncoupled = problem.Cost(riccati, 0 * riccati, spectrum),
            CostCentralized = problem.CentralizedCost(spectrum),
            LaplacianScale = observer.Spec.Controller!.Method == ControllerMethod.TopDown
                ? TopDown.Design(problem, spectrum, observer.Spec.Graph.MaxDegree).Scale
                : null,
            Certificate = LoopCertifier.Certify(observer, controller.Sampled, spectrum, progress),
        };
    }

    private static FixedGainDesign Recompute(FixedGainDesign design, FleetCovariance fleet)
    {
        var (spec, continuous, switching) = (design.Spec, design.Continuous, design.Certificate.Switching);
        var problem = ModalProblem.OfObserver(spec);
        var certificate = Certifier.Certify(fleet, spec.Graph, spec.SampleTime, switching.Lyapunov);
        var unconstrained = spec.RequireSwitching
            ? Math.Min(switching.CostUnconstrained ?? fleet.Cost, fleet.Cost)
            : (double?)null;
        return design with
        {
            Continuous = continuous with
            {
                K = continuous.Phi is null ? continuous.K : continuous.L * continuous.Phi,
                Cost = Finite(problem.Cost(continuous.L, continuous.K, fleet.Spectrum)),
                CostUncoupled = Finite(problem.Cost(continuous.L, 0 * continuous.K, fleet.Spectrum)),
                CostCentralized = problem.CentralizedCost(fleet.Spectrum),
            },
            Sampled = fleet.ToDesign(spec.Agent.B),
            Certificate = certificate with
            {
                Switching = certificate.Switching with { CostUnconstrained = unconstrained },
                Sensors = design.Certificate.Sensors is null ? null : certificate.Sensors,
            },
        };
    }

    /// <summary>JSON has no infinity.</summary>
    private static double Finite(double cost) => Math.Min(cost, double.MaxValue);

    /// <summary>Whether the gains are of the kind that the spec asks for.</summary>
    private static string? MethodFault(FixedGainDesign design, SampledModel model, Gains gains)
    {
        var (spec, continuous) = (design.Spec, design.Continuous);

        // M·(hQ₂)⁺·hQ₂ is the part of M that acts on outputs with a relative sensor.
        var sensed = gains.M * model.EdgeNoise * model.EdgeWhitening.TransposeThisAndMultiply(model.EdgeWhitening);
        return !Same(gains.M, sensed) ? "sampled.M acts on an output that has no relative sensor"
            : spec.Gains is { } given && !(Same(given.L, continuous.L) && Same(given.Phi ?? continuous.Phi, continuous.Phi))
                ? "the continuous gains are not those of spec.gains"
            : spec.RequireSwitching && design.Certificate.Switching.Verdict != SwitchingVerdict.Proven
                ? "spec.design.require_switching is set, but the certificate has no such proof"
            : spec.Method == ObserverMethod.Tuned ? null
            : spec.Method == ObserverMethod.Lmi && continuous.Phi is null ? "continuous.Phi is missing"
            : SampledDesigner.FromContinuous(spec.Method, model, continuous) is var (l, k, m)
                && !(Same(l, gains.L) && Same(k, gains.K) && Same(m, gains.M))
                ? "the sampled gains do not follow from the continuous ones"
            : null;

        static bool Same(Matrix? a, Matrix? b) =>
            a is null || b is null ? a == b : (a - b).Norm() <= ClaimComparison.Tolerance * a.Norm();
    }

    private static JsonElement Tree(FixedGainDesign design) => JsonSerializer.SerializeToElement(
        new DesignResults(
            design.Continuous, design.Sampled, design.Certificate, design.Controller), DesignJson.Default.DesignResults);
}
