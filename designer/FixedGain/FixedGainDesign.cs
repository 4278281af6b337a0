using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Paper;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>The paper's observer: its gains, the spec that they came from, and what has been proven about them.</summary>
internal sealed record FixedGainDesign(Spec Spec, ContinuousDesign Continuous, SampledDesign Sampled, Certificate Certificate)
    : ObserverDesign
{
    public ControllerDesign? Controller { get; init; }

    public override FleetSpec Fleet => Spec;

    public override double Cost => Sampled.Cost;

    public override double CostUncoupled => Sampled.CostUncoupled;

    public override double CostCentralized => Sampled.CostCentralized;

    public override uint Fingerprint => DesignFingerprint.Of(this);

    public override string ToJson() => DesignFile.ToJson(this);

    public override IReadOnlyList<Finding> Verify(Action<string>? progress = null) => Verifier.Check(this, progress);

    /// <summary>The certificate's limits on the sensors. Where the file has none, they are worked out from its gains.</summary>
    public SensorClaims SensorClaims() =>
        Certificate.Sensors ?? SensorLimits.Of(new SampledModel(Spec), Gains.Of(Sampled), Certificate.LambdaMax);

    /// <summary>Writes the paper's LMI problem in SDPA's sparse format.</summary>
    public void ExportSdpa(TextWriter writer) => ContinuousDesigner.ExportSdpa(Spec, writer);
}
