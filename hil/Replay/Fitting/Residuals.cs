using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>A sample or a truth less what a filter expects of it, given all the residuals before it.</summary>
/// <param name="Value">The difference.</param>
/// <param name="Variance">What the filter takes its variance to be.</param>
internal readonly record struct Residual(double Value, double Variance)
{
    /// <summary>Which output of which sensor it is of; for a truth, which state.</summary>
    public (byte Sensor, byte Output) Channel { get; init; }

    /// <summary>Whether the gate rejected the sample.</summary>
    public bool IsGated { get; init; }

    /// <summary>Who took the sample, and of what.</summary>
    public (int Agent, int Other) Pair { get; init; }

    public double Normalised => Value / Math.Sqrt(Variance);
}

/// <summary>The residuals of one pass of a filter over a log, step by step.</summary>
/// <param name="expected">How many there are if the filter has a view of every value.</param>
internal sealed class Residuals(int expected)
{
    private readonly List<Residual> items = new(expected);
    private readonly List<int> ends = [0];

    public int Expected => expected;

    public int Steps => ends.Count - 1;

    public ReadOnlySpan<Residual> All => CollectionsMarshal.AsSpan(items);

    /// <summary>The size of those that were not gated, in their own standard deviations.</summary>
    public double RmsOfUsed => Math.Sqrt(items.Where(item => !item.IsGated)
        .Select(item => item.Normalised * item.Normalised).DefaultIfEmpty(double.NaN).Average());

    public double GatedShare => (double)items.Count(item => item.IsGated) / items.Count;

    /// <summary>The place in <see cref="All"/> of a step's first.</summary>
    public int FirstOf(int step) => ends[step];

    public ReadOnlySpan<Residual> OfStep(int step) => All[ends[step]..ends[step + 1]];

    /// <summary>One that a broken filter gives counts as missing.</summary>
    public void Add(Residual residual)
    {
        if (double.IsFinite(residual.Normalised) && double.IsFinite(residual.Variance))
        {
            items.Add(residual);
        }
    }

    public void Add(in Innovation innovation) => Add(new Residual(innovation.Value, innovation.Variance)
    {
        Channel = ((byte)innovation.Sensor, (byte)innovation.Output),
        IsGated = !innovation.IsUsed,
        Pair = (innovation.Agent, innovation.Other),
    });

    public void EndStep() => ends.Add(items.Count);
}
