using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>One Kalman filter that has every sample of the fleet at once: the best that a linear estimator can do.</summary>
internal sealed class CentralizedKalman : IKalmanBaseline
{
    public const string Title = IFleetEstimator.Centralized;

    /// <summary>A step in which samples come or go costs the cube of these.</summary>
    public const int MaxStates = 128, MaxSensors = 256;

    private readonly KalmanFilter filter;
    private readonly double[] values, predictions;

    /// <summary>Where in Z each relative row stands, as the one end and as the other end would measure it.</summary>
    private readonly (int Forward, int Backward)[] relative;

    public CentralizedKalman(FixedGainDesign design, FixedGainLayout layout)
    {
        var model = new KalmanModel(design);
        var sensing = Sensing.OfFleet(model);
        (filter, Rows, values) = (new KalmanFilter(model, sensing), sensing.Rows, new double[sensing.Rows.Length]);
        (Estimates, predictions) = (new AgentTable(layout.Agents, layout.States), new double[layout.Agents * layout.States]);
        relative = [.. from row in sensing.Rows
                       where row.Other is not null
                       let link = layout.LinkOf(row.Agent + 1, row.Other!.Value + 1)
                       select (link * layout.Outputs + row.Output, layout.Reverse(link) * layout.Outputs + row.Output)];
    }

    public string Name => Title;

    public IReadOnlyList<SensorRow> Rows { get; }

    public AgentTable Estimates { get; }

    /// <summary>Why a fleet is too large for this filter; null when it is not.</summary>
    public static string? Obstacle(FixedGainLayout layout)
    {
        var states = (long)layout.Agents * layout.States;
        var sensors = (layout.Agents + (layout.Spec.RelativeSensing ? layout.Links / 2L : 0)) * layout.Outputs;
        return states > MaxStates ? $"the fleet has {states} states, and one filter is run for at most {MaxStates}"
            : sensors > MaxSensors ? $"the fleet has {sensors} sensors, and one filter is run for at most {MaxSensors}"
            : null;
    }

    public void Step(FleetSamples samples)
    {
        samples.Y.Values.CopyTo(values, 0);
        var row = samples.Y.Values.Length;
        foreach (var (forward, backward) in relative)
        {
            var (one, other) = (samples.Z[forward], -samples.Z[backward]);
            values[row++] = !double.IsFinite(one) ? other : !double.IsFinite(other) ? one : (one + other) / 2;
        }

        filter.Correct(values, predictions, Estimates.Values);
        filter.Predict(samples.U.Values);
    }

    public double NormalisedInnovation(int row) => filter.NormalisedInnovation(row);

    public void Reset() => filter.Reset();
}
