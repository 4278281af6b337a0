using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Fleets;

namespace EmbeddedObserver.Hil.Baselines;

/// <summary>The filters that a fleet's observers are compared with.</summary>
/// <param name="Filters">The uncoupled one, then the centralized one unless the fleet is too large for it.</param>
/// <param name="Facts">For <see cref="Runs.RunRecord.Facts"/>: why a filter is absent.</param>
internal sealed record KalmanBaselines(IReadOnlyList<IKalmanBaseline> Filters, IReadOnlyList<(string Name, string Value)> Facts)
{
    public static KalmanBaselines For(Design design, FleetLayout layout) => CentralizedKalman.Obstacle(layout) is { } obstacle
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
