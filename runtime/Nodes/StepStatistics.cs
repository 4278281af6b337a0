using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>What the step thread has done so far. It alone writes; the status reads without stopping it.</summary>
internal sealed class StepStatistics(AgentDefinition agent)
{
    private long count;
    private long stepLessCount;

    /// <summary>Counted last, so every other figure is at least as new.</summary>
    public long Count => Volatile.Read(ref count);

    public long Step => StepAt(Count);

    public bool IsValid { get; private set; }

    /// <summary>Whether the last command was the design's fallback.</summary>
    public bool IsFallingBack { get; private set; }

    /// <summary>How long after it was due the last step began, in seconds.</summary>
    public double Lateness { get; private set; }

    public double WorstLateness { get; private set; }

    /// <summary>Steps that began when the next was already due.</summary>
    public long Overruns { get; private set; }

    /// <summary>How often the clock has broken off and the observer begun afresh.</summary>
    public long Restarts { get; private set; }

    /// <summary>What the step thread has allocated since it began.</summary>
    public long AllocatedBytes { get; private set; }

    /// <summary>The step that goes with a reading of <see cref="Count"/>.</summary>
    public long StepAt(long reading) => reading + stepLessCount;

    public void Add(in Tick tick, double began, StepResult result)
    {
        (stepLessCount, IsValid, Lateness) = (tick.Step - (count + 1), result.IsValid, began - tick.Due);
        IsFallingBack = result.HasCommand && !result.CommandIsValid;
        WorstLateness = Math.Max(WorstLateness, Lateness);
        Overruns += Lateness > agent.SampleTime ? 1 : 0;
        Restarts += tick.Restart && Count > 0 ? 1 : 0;
        AllocatedBytes = GC.GetAllocatedBytesForCurrentThread();
        Volatile.Write(ref count, count + 1);
    }
}
