namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>The samples of one agent and step, in the order of their arrival. It allocates only to reach a new length.</summary>
internal sealed class SampleList
{
    private readonly List<KalmanSample> samples = [];

    public int Count { get; private set; }

    public KalmanSample this[int index] => samples[index];

    public void Clear() => Count = 0;

    public void Add(int sensor, int other, double time, ReadOnlySpan<double> values, ReadOnlySpan<double> std)
    {
        if (Count == samples.Count)
        {
            samples.Add(new KalmanSample());
        }

        samples[Count++].Set(sensor, other, time, values, std);
    }

    /// <summary>Makes room for so many samples of so many values, so that adding them allocates nothing.</summary>
    public void Reserve(int count, int values)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, values)];
        while (Count < count)
        {
            Add(0, 0, 0, ones, ones);
        }

        Clear();
    }
}
