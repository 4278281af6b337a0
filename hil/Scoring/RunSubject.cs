using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>The design under test as scoring and reports know it, whichever observer it has.</summary>
internal sealed record RunSubject(ObserverDesign Design, FleetLayout Layout, uint Fingerprint)
{
    /// <summary>The layout's gaps, or those of them that the run's sensors see as it goes.</summary>
    public GapMap Gaps { get; init; } = Layout.Gaps;

    /// <summary>The steady-state error that the design predicts for a state of an agent; NaN where it predicts none.</summary>
    public Func<int, int, double> PredictedStd { get; init; } = (_, _) => double.NaN;

    /// <summary>The same for a gap.</summary>
    public Func<int, double> PredictedGapStd { get; init; } = _ => double.NaN;

    /// <summary>The samples that the trace compares with the estimates, each with the expected size of the difference.</summary>
    public IReadOnlyList<(string Name, double Std)> Residuals { get; init; } = [];

    /// <summary>Says to a reader what the baselines are.</summary>
    public string BaselineNote { get; init; } = "";

    /// <summary>Whether the observers have a gate that the baselines lack.</summary>
    public bool HasGateAlone { get; init; }
}
