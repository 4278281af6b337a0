using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>The Kalman observer of a fleet. The filter follows from the spec alone.</summary>
internal sealed record KalmanDesign : ObserverDesign
{
    public KalmanDesign(KalmanSpec spec) => Spec = spec;

    public KalmanSpec Spec { get; }

    public KalmanController? Controller { get; init; }

    public override FleetSpec Fleet => Spec;

    public override uint Fingerprint => KalmanFingerprint.Of(Spec);

    public override double Cost => double.NaN;

    public override double CostUncoupled => double.NaN;

    public override double CostCentralized => double.NaN;

    public static KalmanDesign Of(KalmanSpec spec, Action<string>? progress = null) => new(spec);

    public override string ToJson() => KalmanDesignFile.ToJson(this);

    public override IReadOnlyList<Finding> Verify(Action<string>? progress = null) => [];
}

internal sealed record KalmanController(SampledRegulator Gains);
