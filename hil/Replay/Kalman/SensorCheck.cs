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

    /// <summary>By sensor, output and agent, with all agents together as agent 0.</summary>
    private readonly SensorSeries[][][] series;
    private readonly SampleErrors errorsOf;

    public SensorCheck(KalmanLayout layout, KalmanFleet fleet, TruthTracks truth)
    {
        this.layout = layout;
        this.fleet = fleet;
        this.truth = truth;
        series = [.. layout.Spec.Sensors.Select(sensor => sensor.Outputs.Select(_ => OfEachAgent()).ToArray())];
        errorsOf = new SampleErrors(layout, truth.At);

        SensorSeries[] OfEachAgent() => [.. Enumerable.Range(0, layout.Agents + 1).Select(agent => new SensorSeries(agent))];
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
                    var normalised = innovation.Value / Math.Sqrt(innovation.Variance);
                    series[innovation.Sensor][innovation.Output][agent].Innovations.Add(normalised, counts);
                    series[innovation.Sensor][innovation.Output][0].Innovations.Add(normalised, counts);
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
           let agents = LongEnough(series[sensor.Index][output.Index])
           where agents.Count > 0
           let fit = new NoiseFit(output.Item.Name, sensor.Item.IsRelative, output.Item.Std, agents)
           {
               HasGate = layout.Spec.GateSigma is not null,
               IsConfirmedByTruth = AreHonest(errors),
           }
           let name = sensor.Item.Outputs.Count == 1 ? sensor.Item.Name : $"{sensor.Item.Name}.{output.Item.Name}"
           select sensor.Item.IsFromMatrices ? fit : fit with { Name = name, Key = "std" },
    ];

    /// <summary>A slow sensor may have enough samples only in all agents together.</summary>
    private static List<SensorSeries> LongEnough(SensorSeries[] agents) =>
        agents.Skip(1).Where(agent => agent.IsLongEnough).ToList() is [_, ..] each ? each
        : agents[0].IsLongEnough ? [agents[0]]
        : [];

    private bool AreHonest(FleetErrors errors)
    {
        var known = Enumerable.Range(0, layout.States).Select(index => errors.Nees(index)).Where(nees => !double.IsNaN(nees));
        return known.DefaultIfEmpty().Average() is > 0.6 and < 1.6;
    }

    private void CompareWithTruth(SampleHeader header, ReadOnlySpan<double> values)
    {
        var errors = errorsOf.Of(header, values);
        for (var output = 0; output < errors.Length; output++)
        {
            var normalised = errors[output] / layout.Spec.Sensors[header.Sensor].Outputs[output].Std;
            series[header.Sensor][output][header.Agent].Errors.Add(normalised, counts: true);
            series[header.Sensor][output][0].Errors.Add(normalised, counts: true);
        }
    }
}
