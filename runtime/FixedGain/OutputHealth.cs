using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>How each output has fared. The step thread alone writes; the status reads without stopping it.</summary>
internal sealed class OutputHealth(IAgentStepper stepper, MessageInbox inbox) : IObserverHealth
{
    /// <summary>What test ratios are measured against in a design without a gate.</summary>
    private const double UngatedSigma = 3;

    /// <summary>So many outliers in a row are no accident.</summary>
    private const int OutlierRun = 10;

    private readonly AgentDefinition agent = stepper.Agent;
    private long stepsWithEstimate;
    private EstimateStatus estimateStatus;
    private uint statusOutputs;
    private bool hasIgnoredRelative;

    public string? DeviceProblem => stepper.Problem;

    /// <summary>
    /// Whether the estimate began less than a settling time ago. The stepper's age will not do: a faulty sensor that keeps
    /// overruling the gate keeps that young.
    /// </summary>
    private bool IsConverging => stepsWithEstimate <= agent.SettlingSteps;

    /// <summary>The last innovation of each output that had a sample.</summary>
    private double[] Innovation { get; } = [.. Enumerable.Repeat(double.NaN, stepper.Shape.Outputs)];

    /// <summary>How often the gate rejected each output.</summary>
    private long[] Gated { get; } = new long[stepper.Shape.Outputs];

    /// <summary>For how many steps in a row each output has had no sample.</summary>
    private long[] Unmeasured { get; } = new long[stepper.Shape.Outputs];

    /// <summary>How many of each output's samples in a row were outliers.</summary>
    private long[] Outliers { get; } = new long[stepper.Shape.Outputs];

    /// <summary>Above 1 for an outlier.</summary>
    private double TestRatio(double innovation, int output) =>
        Math.Pow(innovation / ((agent.GateSigma ?? UngatedSigma) * agent.InnovationStd[output]), 2);

    public void Add(in Tick tick, Sample sample, StepResult result)
    {
        if (agent.IgnoresRelativeSamples)
        {
            foreach (var value in sample.Z)
            {
                hasIgnoredRelative |= double.IsFinite(value);
            }
        }

        stepsWithEstimate = result.HasEstimate && !tick.Restart ? stepsWithEstimate + 1 : 0;
        estimateStatus = result.HasEstimate ? result.Status : EstimateStatus.Valid;
        statusOutputs = result.StatusOutputs;
        Sample.Merge(Innovation, result.Innovation);
        for (var output = 0; output < Gated.Length; output++)
        {
            Gated[output] += (result.GatedOutputs >> output) & 1;
            var ratio = TestRatio(result.Innovation[output], output);
            Unmeasured[output] = double.IsFinite(result.Innovation[output]) ? 0 : Unmeasured[output] + 1;
            Outliers[output] = ratio <= 1 ? 0 : Outliers[output] + (ratio > 1 ? 1 : 0);
        }
    }

    public IEnumerable<(string Key, string? Text)> Problems()
    {
        var h = agent.SampleTime;
        var quietSteps = NodeSurvey.QuietSteps(h);
        yield return ("estimate", StatusText.Problem(estimateStatus, statusOutputs, agent.Outputs));
        yield return ("samples", hasIgnoredRelative
            ? "relative samples (z) are ignored, since the design has no relative sensors; set network.relative_sensing = true"
            : null);
        foreach (var (output, name) in agent.Outputs.Index())
        {
            yield return ($"output {name}", Unmeasured[output] > quietSteps
                ? Invariant($"no sample of {name} for {Unmeasured[output] * h:0.#} s")
                : Outliers[output] < OutlierRun ? null
                : IsConverging ? $"the estimate of {name} is still converging"
                : $"the samples of {name} stay far from the estimate: a sensor is faulty, or noisier or slower than designed");
        }
    }

    public SourceStatus OfSensor(SourceStatus status, uint channels)
    {
        var counters = status.Counters!.ToDictionary();
        counters["gated"] = Gated.Where((_, output) => Gives(output)).Sum();
        var innovation = Innovation.Select((value, output) => Gives(output) ? value : double.NaN);
        return With(status with { Counters = counters }, [.. innovation]);

        bool Gives(int output) => ((channels >> output) & 1) != 0;
    }

    public SourceStatus OfNeighbour(SourceStatus status, int slot) => With(status, inbox.LastErrors[slot]);

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private SourceStatus With(SourceStatus status, double[] innovation) => status with
    {
        Innovation = [.. innovation.Select(Finite)],
        TestRatio = innovation.Select((value, output) => Finite(TestRatio(value, output))).Max(),
    };
}
