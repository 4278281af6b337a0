using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>What the step thread has done so far. It alone writes; the status reads without stopping it.</summary>
internal sealed class StepStatistics(AgentDefinition agent)
{
    /// <summary>What test ratios are measured against in a design without a gate.</summary>
    private const double UngatedSigma = 3;

    private long count;
    private long stepLessCount;
    private long stepsWithEstimate;

    /// <summary>Counted last, so every other figure is at least as new.</summary>
    public long Count => Volatile.Read(ref count);

    public long Step => StepAt(Count);

    public bool HasEstimate { get; private set; }

    /// <summary>
    /// Whether the estimate began less than a settling time ago. The stepper's age will not do: a faulty sensor that keeps
    /// overruling the gate keeps that young.
    /// </summary>
    public bool IsConverging => stepsWithEstimate <= agent.SettlingSteps;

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

    /// <summary>The last innovation of each output that had a sample.</summary>
    public double[] Innovation { get; } = [.. Enumerable.Repeat(double.NaN, agent.Outputs.Count)];

    /// <summary>How often the gate rejected each output.</summary>
    public long[] Gated { get; } = new long[agent.Outputs.Count];

    /// <summary>For how many steps in a row each output has had no sample.</summary>
    public long[] Unmeasured { get; } = new long[agent.Outputs.Count];

    /// <summary>How many of each output's samples in a row were outliers.</summary>
    public long[] Outliers { get; } = new long[agent.Outputs.Count];

    /// <summary>Above 1 for an outlier.</summary>
    public double TestRatio(double innovation, int output) =>
        Math.Pow(innovation / ((agent.GateSigma ?? UngatedSigma) * agent.InnovationStd[output]), 2);

    /// <summary>The step that goes with a reading of <see cref="Count"/>.</summary>
    public long StepAt(long reading) => reading + stepLessCount;

    public void Add(in Tick tick, double began, StepResult result)
    {
        (stepLessCount, HasEstimate, Lateness) = (tick.Step - (count + 1), result.HasEstimate, began - tick.Due);
        stepsWithEstimate = result.HasEstimate && !tick.Restart ? stepsWithEstimate + 1 : 0;
        IsFallingBack = result.HasCommand && !result.CommandIsValid;
        WorstLateness = Math.Max(WorstLateness, Lateness);
        Overruns += Lateness > agent.SampleTime ? 1 : 0;
        Restarts += tick.Restart && Count > 0 ? 1 : 0;
        Sample.Merge(Innovation, result.Innovation);
        for (var output = 0; output < Gated.Length; output++)
        {
            Gated[output] += (result.GatedOutputs >> output) & 1;
            var ratio = TestRatio(result.Innovation[output], output);
            Unmeasured[output] = double.IsFinite(result.Innovation[output]) ? 0 : Unmeasured[output] + 1;
            Outliers[output] = ratio <= 1 ? 0 : Outliers[output] + (ratio > 1 ? 1 : 0);
        }

        AllocatedBytes = GC.GetAllocatedBytesForCurrentThread();
        Volatile.Write(ref count, count + 1);
    }
}
