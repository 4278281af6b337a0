using EmbeddedObserver.Designer.Kalman.Control;
using EmbeddedObserver.Designer.Kalman.Predictions;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>
/// The Kalman observer of a fleet. The filter follows from the spec alone, so a design costs nothing to make; its predictions and
/// its regulator are worked out when they are first asked for.
/// </summary>
internal sealed record KalmanDesign : ObserverDesign
{
    private readonly Lazy<Prediction> prediction;
    private readonly Lazy<KalmanController?> controller;
    private readonly Lazy<uint> fingerprint;
    private readonly FilterSummary? storedFilter;

    public KalmanDesign(KalmanSpec spec)
        : this(spec, () => Predictor.Of(spec), () => ControllerOf(spec, progress: null))
    {
    }

    /// <summary>With the claims of a design file, which are taken as they are.</summary>
    public KalmanDesign(KalmanSpec spec, KalmanResults stored)
        : this(spec, () => stored.Prediction, () => stored.Controller) => storedFilter = stored.Filter;

    private KalmanDesign(KalmanSpec spec, Func<Prediction> predict, Func<KalmanController?> regulate)
    {
        Spec = spec;
        prediction = new Lazy<Prediction>(predict);
        controller = new Lazy<KalmanController?>(regulate);
        fingerprint = new Lazy<uint>(() => KalmanFingerprint.Of(spec));
    }

    public KalmanSpec Spec { get; }

    public Prediction Prediction => prediction.Value;

    /// <exception cref="DesignException">No stable regulator meets the spec.</exception>
    public KalmanController? Controller => controller.Value;

    /// <summary>All that the design file claims.</summary>
    public KalmanResults Results => new(storedFilter ?? FilterSummary.Of(this), Prediction, Controller);

    public override FleetSpec Fleet => Spec;

    public override uint Fingerprint => fingerprint.Value;

    public override double Cost => Prediction.Nodes?.Cost ?? double.NaN;

    public override double CostUncoupled => Prediction.Alone?.Cost ?? double.NaN;

    public override double CostCentralized => Prediction.Centralized?.Cost ?? double.NaN;

    /// <summary>Designs the regulator at once, so that a spec without a stable one is refused as it is loaded.</summary>
    /// <exception cref="DesignException">No stable regulator meets the spec.</exception>
    public static KalmanDesign Of(KalmanSpec spec, Action<string>? progress = null)
    {
        var regulator = ControllerOf(spec, progress);
        return new KalmanDesign(spec, () => Predictor.Of(spec), () => regulator);
    }

    public override string ToJson() => KalmanDesignFile.ToJson(this);

    public override IReadOnlyList<Finding> Verify(Action<string>? progress = null) => KalmanDesignFile.Verify(this, progress);

    public override string ToString() => Spec.Name;

    private static KalmanController? ControllerOf(KalmanSpec spec, Action<string>? progress) =>
        spec.Controller is null ? null : new KalmanRegulator(spec, progress).Design();
}
