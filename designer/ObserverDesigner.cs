using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Regulators;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer;

/// <summary>From a spec to gains and their certificate.</summary>
internal static class ObserverDesigner
{
    /// <summary>
    /// Designs the observer, and the regulator if the spec has one. The same spec always gives the same design.
    /// </summary>
    /// <param name="spec">The fleet.</param>
    /// <param name="progress">Is told what is being worked on, often.</param>
    /// <exception cref="DesignException">No stable design meets the spec.</exception>
    public static FixedGainDesign Design(Spec spec, Action<string>? progress = null)
    {
        var model = new SampledModel(spec);
        var spectrum = LaplacianSpectrum.Of(spec.Graph, progress);
        var continuous = ContinuousDesigner.Design(spec, spectrum, progress);
        var (fleet, switching) = SampledDesigner.Design(spec, model, spectrum, continuous, progress);
        var certificate = Certifier.Certify(fleet, spec.Graph, spec.SampleTime, switching?.Lyapunov);
        var design = new FixedGainDesign(
            spec, continuous, fleet.ToDesign(spec.Agent.B), certificate with { Switching = switching ?? certificate.Switching });
        return Sealed(
            design with { Controller = spec.Controller is null ? null : RegulatorDesigner.Design(design, spectrum, progress) });
    }

    /// <summary>The design with a Kalman filter on each agent and K = M = 0, to compare with.</summary>
    /// <remarks>
    /// A regulator is kept as it is, with the certificate of the coupled loop, so this is a design to run and not to store.
    /// </remarks>
    public static FixedGainDesign Uncoupled(FixedGainDesign design)
    {
        var (spec, model) = (design.Spec, new SampledModel(design.Spec));
        var fleet = new FleetCovariance(model, Gains.Uncoupled(model.Kalman.Gain), LaplacianSpectrum.Of(spec.Graph));
        return Sealed(design with
        {
            Sampled = fleet.ToDesign(spec.Agent.B),
            Certificate = Certifier.Certify(fleet, spec.Graph, spec.SampleTime, lyapunov: null),
        });
    }

    private static FixedGainDesign Sealed(FixedGainDesign design) =>
        design with { Certificate = design.Certificate with { GainsChecksum = DesignFingerprint.OfGains(design) } };
}
