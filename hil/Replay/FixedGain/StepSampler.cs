using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>
/// Puts samples of any time onto the steps of fixed gains. A step gets an output if a sample lies within half a step of it, and
/// each input's mean until the next step.
/// </summary>
/// <param name="layout">The fleet.</param>
/// <param name="log">Read against its <see cref="KalmanTwin"/>.</param>
internal sealed class StepSampler(FixedGainLayout layout, SampleLog log)
{
    /// <summary>A step is interpolated only between samples that are at most so many steps apart.</summary>
    private const int Reach = 2;

    private readonly FleetSamples samples = new(layout);
    private readonly double h = layout.Spec.SampleTime;
    private readonly Dictionary<(double[] Table, int Index), Track> tracks = [];
    private long withoutEdge;

    public IEnumerable<LogNote> Notes
    {
        get
        {
            if (withoutEdge > 0)
            {
                yield return new LogNote(log.Map.Name, "no_edge", withoutEdge, null,
                    $"{withoutEdge} samples of 'z' left out, as they name no neighbour in the design's graph");
            }

            if (layout.Spec.RelativeSensing && !tracks.Keys.Any(place => place.Table == samples.Z))
            {
                yield return new LogNote(log.Map.Name, "no_relative_samples", 1, null,
                    "the gains count on relative sensors, but there is no sample of 'z'");
            }

            if (log.Map.StartStd is not null || log.Map.Feeds.Any(feed => feed.Std.Count > 0 || feed.ArrivalColumn is not null))
            {
                yield return new LogNote(log.Map.Name, "unused_keys", 1, null,
                    "fixed gains make no use of start_std, std and arrival; design.method = \"kalman\" does");
            }
        }
    }

    public IEnumerable<FleetStep> Resample(IEnumerable<ReplayStep> steps)
    {
        var waiting = new Queue<ReplayStep>();
        var isFirst = true;
        foreach (var step in steps)
        {
            // Samples from after a gap must not push out those that the steps before it still need.
            while (waiting.Count > (step.IsStart ? 0 : Reach))
            {
                yield return Next();
            }

            waiting.Enqueue(step);
            foreach (var sample in step.Samples)
            {
                Add(sample);
            }
        }

        while (waiting.Count > 0)
        {
            yield return Next();
        }

        FleetStep Next()
        {
            var step = waiting.Dequeue();
            var startsOver = step.IsStart && !isFirst;
            isFirst = false;
            Fill(step.Number * h);
            return new FleetStep(samples, samples, step.Truth, startsOver);
        }
    }

    private void Add(LoggedSample sample)
    {
        var (agent, sensor, other, _) = sample.Header;
        if (sensor == IKalmanObserver.InputSensor)
        {
            Add(sample, samples.U.Values, input => (agent - 1) * layout.Inputs + input);
            return;
        }

        var outputs = log.Spec.Sensors[sensor].Outputs;
        if (log.Spec.Sensors[sensor].Name == SensorSpec.OwnOutputName)
        {
            Add(sample, samples.Y.Values, output => (agent - 1) * layout.Outputs + output);
        }
        else if (layout.LinkOf(agent, other) is >= 0 and var link)
        {
            Add(sample, samples.Z, output => link * layout.Outputs + outputs[output].RowOfC!.Value);
        }
        else
        {
            withoutEdge++;
        }
    }

    private void Add(LoggedSample sample, double[] table, Func<int, int> indexOf)
    {
        for (var value = 0; value < sample.Values.Length; value++)
        {
            if (!tracks.TryGetValue((table, indexOf(value)), out var track))
            {
                tracks[(table, indexOf(value))] = track = new Track(h, Reach * h, (2 * Reach + 2) * h, isAngle: false);
            }

            track.Add(sample.Time, sample.Values[value]);
        }
    }

    private void Fill(double time)
    {
        samples.Time = time + log.Phase;
        Array.Clear(samples.U.Values);
        foreach (var ((table, index), track) in tracks)
        {
            table[index] = table == samples.U.Values ? track.MeanHeld(time) : track.Nearest(time);
        }
    }
}
