using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests;

/// <summary>
/// Stands in for generated code: its states are the sums of every y, every neighbour's value and every applied u.
/// </summary>
internal class RunningSum : IObserver
{
    private readonly double[] sums = new double[3];

    public ObserverShape Shape => TestAgent.Shape;

    public bool HasEstimate => sums[0] != 0;

    public uint GatedOutputs => 0;

    public uint RestartedOutputs { get; set; }

    public void Reset() => Array.Clear(sums);

    public void Measure(
        ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> prediction, Span<double> outputError) => Add(0, y);

    public void Correct(ReadOnlySpan<double> neighbours, Span<double> estimate)
    {
        Add(1, neighbours);
        sums.CopyTo(estimate);
    }

    public void Predict(ReadOnlySpan<double> u) => Add(2, u);

    public double Innovation(int output) => 0;

    public uint GatedNeighbourOutputs(int slot) => 0;

    private void Add(int state, ReadOnlySpan<double> values) => sums[state] += values.ToArray().Where(double.IsFinite).Sum();
}
