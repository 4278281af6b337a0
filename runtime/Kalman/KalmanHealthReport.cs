using EmbeddedObserver.Runtime.Kalman.Samples;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>
/// How a Kalman node's sensors and neighbours have fared. The step thread writes; the status reads without stopping it.
/// </summary>
internal sealed class KalmanHealthReport : IObserverHealth
{
    /// <summary>What test ratios are measured against, in standard deviations.</summary>
    private const double OutlierSigma = 5;

    private readonly KalmanAgentDefinition agent;
    private readonly int[] firstOutput;
    private readonly Func<string?> deviceProblem;
    private readonly SampleFaults faults;
    private readonly double quietSteps;
    private readonly double[] innovations;
    private readonly double[] testRatios;
    private readonly SensorHealth[] sensors;
    private readonly SensorHistory[] histories;
    private readonly Tracked[] others;
    private long steps;
    private long firstEstimate;
    private bool hasEstimate;
    private bool isValid;

    public KalmanHealthReport(KalmanAgentDefinition agent, KalmanResult result, SampleFaults faults, Func<string?> deviceProblem)
    {
        this.agent = agent;
        this.deviceProblem = deviceProblem;
        firstOutput = result.FirstOutput;
        this.faults = faults;
        quietSteps = NodeSurvey.QuietSteps(agent.SampleTime);
        innovations = [.. result.Innovation.Select(_ => double.NaN)];
        testRatios = [.. innovations];
        sensors = new SensorHealth[agent.Sensors.Count];
        histories = [.. sensors.Select(_ => new SensorHistory())];
        others = new Tracked[result.Others.Length];
    }

    public string? DeviceProblem => deviceProblem();

    public void Add(SampleList samples, KalmanResult result)
    {
        steps++;
        firstEstimate = hasEstimate ? firstEstimate : steps;
        hasEstimate = result.HasEstimate;
        isValid = result.IsValid;
        for (var index = 0; index < samples.Count; index++)
        {
            if (samples[index].Sensor >= 0)
            {
                histories[samples[index].Sensor].LastSample = steps;
            }
        }

        for (var output = 0; output < innovations.Length; output++)
        {
            if (double.IsFinite(result.Innovation[output]))
            {
                innovations[output] = result.Innovation[output];
                testRatios[output] = Math.Pow(innovations[output] / OutlierSigma, 2) / result.InnovationVariance[output];
            }
        }

        for (var sensor = 0; sensor < sensors.Length; sensor++)
        {
            histories[sensor].Add(steps, sensors[sensor], result.Sensors[sensor]);
            sensors[sensor] = result.Sensors[sensor];
        }

        for (var index = 0; index < others.Length; index++)
        {
            others[index] = index < result.OtherCount ? Track(others[index], result.Others[index]) : default;
        }
    }

    public IEnumerable<(string Key, string? Text)> Problems()
    {
        yield return ("estimate", hasEstimate && !isValid && steps - firstEstimate > quietSteps
            ? "the estimate is not valid: it is less certain than runtime.max_std, or its sensors disagree"
            : null);
        foreach (var problem in faults.Problems())
        {
            yield return problem;
        }

        foreach (var (index, sensor) in agent.Sensors.Index())
        {
            yield return ($"output {sensor.Name}", Describe(sensor, sensors[index], histories[index]));
        }

        foreach (var other in others.Where(other => other.Agent != 0).DistinctBy(other => other.Agent))
        {
            yield return (Invariant($"samples of agent {other.Agent}"), Describe(other));
        }
    }

    public SourceStatus OfSensor(SourceStatus status, uint channels)
    {
        var fed = Enumerable.Range(0, sensors.Length).Where(sensor => ((channels >> sensor) & 1) != 0).ToList();
        var outputs =
            fed.SelectMany(sensor => Enumerable.Range(firstOutput[sensor], agent.Sensors[sensor].Outputs.Count))
            .ToHashSet();
        var counters = status.Counters!.ToDictionary();
        counters["used"] = fed.Sum(sensor => (long)sensors[sensor].Used);
        counters["gated"] = fed.Sum(sensor => (long)sensors[sensor].Gated);
        counters["unassociated"] = fed.Sum(sensor => (long)sensors[sensor].Unassociated);
        counters["duplicate"] += fed.Sum(sensor => (long)sensors[sensor].Duplicates);
        counters["non_finite"] += fed.Sum(sensor => (long)sensors[sensor].NotFinite);
        counters["overflow"] += fed.Sum(sensor => (long)sensors[sensor].Overflows);
        counters["stranger"] += fed.Sum(sensor => (long)sensors[sensor].UnknownOthers);
        return status with
        {
            Counters = counters,
            Innovation = [.. innovations.Select((value, output) => outputs.Contains(output) ? Finite(value) : null)],
            TestRatio = outputs.Select(output => Finite(testRatios[output])).Max(),
            Isolated = NamesOf(fed.Where(sensor => sensors[sensor].IsIsolated)),
        };
    }

    public SourceStatus OfNeighbour(SourceStatus status, int slot)
    {
        var other = Array.Find(others, other => other.Agent == status.Agent);
        var counters = status.Counters!.ToDictionary();
        counters["gated"] = other.Gated;
        return status with { Counters = counters, Isolated = IsolatedOf(other) };
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private Tracked Track(Tracked before, TrackedAgent now)
    {
        var isSame = before.Agent == now.Agent;
        long? lastTooLate = !isSame ? null : now.TooLate > before.TooLate ? steps : before.LastTooLate;
        return new Tracked(now.Agent, now.IsIsolated, now.IsolatedSensors, now.Gated, now.TooLate, lastTooLate);
    }

    private List<string>? NamesOf(IEnumerable<int> indices) =>
        indices.Select(sensor => agent.Sensors[sensor].Name).ToList() is { Count: > 0 } names ? names : null;

    private List<string>? IsolatedOf(Tracked other) =>
        NamesOf(Enumerable.Range(0, sensors.Length).Where(sensor => ((other.IsolatedSensors >> sensor) & 1) != 0));

    private string? Describe(SensorDefinition sensor, SensorHealth health, SensorHistory history)
    {
        if (health.IsIsolated)
        {
            return $"{sensor.Name} is isolated, since the other sensors contradict it";
        }

        if (steps - history.LastOverflow < quietSteps)
        {
            return Invariant($"{sensor.Name} gives more samples than its rate of {sensor.Rate:G4} Hz, and some are dropped");
        }

        // A sensor of other agents has nothing to give while it sees none.
        var silence = (steps - history.LastSample) * agent.SampleTime;
        var isSilent = sensor is { IsFitted: true, HasOther: false }
            && silence > Math.Max(quietSteps * agent.SampleTime, 5 / sensor.Rate);
        return isSilent ? Invariant($"no sample of {sensor.Name} for {silence:0.#} s") : null;
    }

    private string? Describe(Tracked other)
    {
        if (other.IsIsolated)
        {
            return Invariant($"agent {other.Agent} is isolated, since the other sensors contradict all that it sends");
        }

        if (IsolatedOf(other) is { } names)
        {
            return Invariant($"{string.Join(" and ", names)} of agent {other.Agent}: isolated, since the other sensors disagree");
        }

        // A node that has just started is sent samples from before its first step.
        return steps - other.LastTooLate < quietSteps && other.LastTooLate > quietSteps
            ? Invariant($"samples of agent {other.Agent} come after the history and are dropped; raise runtime.history")
            : null;
    }

    /// <summary>A tracked agent after the last step; its number is 0 for none.</summary>
    private readonly record struct Tracked(
        int Agent, bool IsIsolated, uint IsolatedSensors, uint Gated, uint TooLate, long? LastTooLate);

    /// <summary>The counts of steps at which things last happened to one of the agent's own sensors.</summary>
    private sealed class SensorHistory
    {
        public long LastSample { get; set; }

        public long? LastOverflow { get; private set; }

        public void Add(long steps, SensorHealth before, SensorHealth now)
        {
            // The counts are all that shows of a free-running device's samples.
            LastSample = now.Used != before.Used || now.Gated != before.Gated ? steps : LastSample;
            LastOverflow = now.Overflows > before.Overflows ? steps : LastOverflow;
        }
    }
}
