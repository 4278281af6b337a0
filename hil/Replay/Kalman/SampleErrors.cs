using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Gives an agent's true state at a time; NaN for what is not known.</summary>
internal delegate void TruthAt(double time, int agent, Span<double> state);

/// <summary>What samples measured, less what they should have by the truth.</summary>
internal sealed class SampleErrors(KalmanLayout layout, TruthAt truthAt)
{
    private readonly double[] state = new double[layout.States];
    private readonly double[] otherState = new double[layout.States];
    private readonly double[] unknownInputs = [.. Enumerable.Repeat(double.NaN, layout.Inputs)];
    private readonly double[] errors = new double[layout.Sensors.Max(sensor => sensor.Outputs)];

    /// <summary>One for each output, NaN where the truth lacks what its formula needs. They hold until the next call.</summary>
    public ReadOnlySpan<double> Of(SampleHeader header, ReadOnlySpan<double> values)
    {
        var (spec, sensor) = (layout.Spec, layout.Sensors[header.Sensor]);
        var otherParameters = spec.Parameters.Of(header.Agent);
        truthAt(header.Time, header.Agent, state);
        Array.Fill(otherState, double.NaN);
        if (header.Other > layout.Agents)
        {
            var landmark = spec.Landmarks.First(landmark => landmark.Number == header.Other);
            landmark.State.CopyTo(otherState, 0);
            otherParameters = landmark.Parameters;
        }
        else if (header.Other > 0)
        {
            truthAt(header.Time, header.Other, otherState);
            otherParameters = spec.Parameters.Of(header.Other);
        }

        var result = errors.AsSpan(0, sensor.Outputs);
        sensor.Measure(header.Agent, state, unknownInputs, otherState, otherParameters, result);
        for (var index = 0; index < result.Length; index++)
        {
            var error = values[index] - result[index];
            result[index] = sensor.Spec.Outputs[index].IsAngle ? Angle.Wrap(error) : error;
        }

        return result;
    }
}
