using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>The filters that a fleet's observers are compared with.</summary>
/// <param name="Filters">The uncoupled one, then the centralized one unless the fleet is too large for it.</param>
/// <param name="Facts">For the run's record: why a filter is absent.</param>
internal sealed record KalmanBaselines(IReadOnlyList<IKalmanBaseline> Filters, IReadOnlyList<(string Name, string Value)> Facts)
{
    public static KalmanBaselines For(FixedGainDesign design, FixedGainLayout layout) =>
        CentralizedKalman.Obstacle(layout) is { } obstacle
            ? new([new UncoupledKalman(design, layout)], [(CentralizedKalman.Title, $"not run: {obstacle}")])
            : new([new UncoupledKalman(design, layout), new CentralizedKalman(design, layout)], []);

    public void Reset()
    {
        foreach (var filter in Filters)
        {
            filter.Reset();
        }
    }
}
