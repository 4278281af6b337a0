namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>Holds samples from the step in which they are taken to the one in which they arrive.</summary>
internal sealed class DelayLine(double sampleTime)
{
    private readonly Dictionary<long, KalmanSamples> waiting = [];
    private readonly Stack<KalmanSamples> spare = new();

    public void Add(SampleHeader header, ReadOnlySpan<double> values, ReadOnlySpan<double> std)
    {
        var step = KalmanSamples.StepOf(header.Arrival, sampleTime);
        if (!waiting.TryGetValue(step, out var samples))
        {
            samples = waiting[step] = spare.TryPop(out var used) ? used : new KalmanSamples();
        }

        samples.Add(header, values, std);
    }

    /// <summary>Moves the samples that arrive in a step into a list, but for those of agents that have left.</summary>
    public void Release(long step, bool[] absent, KalmanSamples arrived)
    {
        if (!waiting.Remove(step, out var samples))
        {
            return;
        }

        for (var index = 0; index < samples.Count; index++)
        {
            if (!absent[samples[index].Agent - 1])
            {
                arrived.Add(samples[index], samples.Values(index), samples.Std(index));
            }
        }

        samples.Clear();
        spare.Push(samples);
    }
}
