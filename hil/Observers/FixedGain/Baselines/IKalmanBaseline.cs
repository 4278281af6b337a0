using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>
/// A Kalman filter for a fleet. Where the spec's noise figures are right, its innovations are white and of unit size.
/// </summary>
internal interface IKalmanBaseline : IFleetEstimator
{
    /// <summary>What it takes in.</summary>
    IReadOnlyList<SensorRow> Rows { get; }

    /// <summary>Corrects with this step's y and z, and then predicts with its u.</summary>
    void Step(FleetSamples samples);

    /// <summary>A row's innovation in this step, in predicted standard deviations; NaN when it was missing.</summary>
    double NormalisedInnovation(int row);

    /// <summary>Returns to the state before the first step.</summary>
    void Reset();
}
