using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Tests a spec's noise figures on each node's own innovations, and on the samples' errors against the truth.</summary>
internal sealed class SensorCheck
{
    private readonly KalmanLayout layout;
    private readonly KalmanFleet fleet;
    private readonly TruthTracks truth;

    /// <summary>By sensor, output and agent.</summary>
    private readonly SensorSeries[][][] series;
    private readonly double[] state;
    private readonly double[] otherState;
    private readonly double[] unknownInputs;

    public SensorCheck(KalmanLayout layout, KalmanFleet fleet, TruthTracks truth)
    {
        this.layout = layout;
        this.fleet = fleet;
        this.truth = truth;
        series = [.. layout.Spec.Sensors.Select(sensor => sensor.Outputs.Select(_ => OfEachAgent()).ToArray())];
        state = new double[layout.States];
        otherState = new double[layout.States];
        unknownInputs = [.. Enumerable.Repeat(double.NaN, layout.Inputs)];

        SensorSeries[] OfEachAgent() => [.. Enumerable.Range(1, layout.Agents).Select(agent => new SensorSeries(agent))];
    }

    /// <summary>Call it after the fleet has taken the step.</summary>
    public void Add(KalmanSamples samples, bool counts)
    {
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            foreach (var innovation in fleet.Answers[agent - 1] == Answer.Off ? [] : fleet.ObserverOf(agent).Innovations)
            {
                if (innovation.Agent == agent)
                {
                    series[innovation.Sensor][innovation.Output][agent - 1].Innovations
                        .Add(innovation.Value / Math.Sqrt(innovation.Variance), counts);
                }
            }
        }

        for (var index = 0; truth.IsKnown && index < samples.Count; index++)
        {
            // The spec's figure says nothing of a sample that brings its own.
            if (samples[index].Sensor >= 0 && samples.Std(index).IsEmpty)
            {
                CompareWithTruth(samples[index], samples.Values(index));
            }
        }
    }

    /// <summary>One entry for each output with enough samples.</summary>
    /// <param name="errors">The nodes' own, against the truth.</param>
    public IReadOnlyList<NoiseFit> Finish(FleetErrors errors) =>
    [
        .. from sensor in layout.Spec.Sensors.Index()
           from output in sensor.Item.Outputs.Index()
           let agents = series[sensor.Index][output.Index].Where(agent => agent.IsLongEnough).ToList()
           where agents.Count > 0
           let fit = new NoiseFit(output.Item.Name, sensor.Item.IsRelative, output.Item.Std, agents)
           {
               HasGate = layout.Spec.GateSigma is not null,
               IsConfirmedByTruth = AreHonest(errors),
           }
           let name = sensor.Item.Outputs.Count == 1 ? sensor.Item.Name : $"{sensor.Item.Name}.{output.Item.Name}"
           select sensor.Item.IsFromMatrices ? fit : fit with { Name = name, Key = "std" },
    ];

    private bool AreHonest(FleetErrors errors)
    {
        var known = Enumerable.Range(0, layout.States).Select(index => errors.Nees(index)).Where(nees => !double.IsNaN(nees));
        return known.DefaultIfEmpty().Average() is > 0.6 and < 1.6;
    }

    private void CompareWithTruth(SampleHeader header, ReadOnlySpan<double> values)
    {
        var (spec, sensor) = (layout.Spec, layout.Sensors[header.Sensor]);
        var otherParameters = spec.Parameters.Of(header.Agent);
        truth.At(header.Time, header.Agent, state);
        Array.Fill(otherState, double.NaN);
        if (header.Other > layout.Agents)
        {
            var landmark = spec.Landmarks.First(landmark => landmark.Number == header.Other);
            landmark.State.CopyTo(otherState, 0);
            otherParameters = landmark.Parameters;
        }
        else if (header.Other > 0)
        {
            truth.At(header.Time, header.Other, otherState);
            otherParameters = spec.Parameters.Of(header.Other);
        }

        Span<double> actual = stackalloc double[sensor.Outputs];
        sensor.Measure(header.Agent, state, unknownInputs, otherState, otherParameters, actual);
        for (var index = 0; index < actual.Length; index++)
        {
            var output = sensor.Spec.Outputs[index];
            var error = output.IsAngle ? Angle.Wrap(values[index] - actual[index]) : values[index] - actual[index];
            series[header.Sensor][index][header.Agent - 1].Errors.Add(error / output.Std, counts: true);
        }
    }
}
