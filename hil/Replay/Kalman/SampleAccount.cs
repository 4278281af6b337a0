using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>What became of every sample of a log, and what to change for those that were not used.</summary>
internal sealed class SampleAccount
{
    /// <summary>A gate that rejects more than this share of a sensor's samples is no longer dealing with outliers.</summary>
    private const double ManyGated = 0.1;

    private readonly SampleLog log;
    private readonly KalmanSpec spec;
    private readonly KalmanFleet fleet;
    private readonly bool hasNeighbours;

    /// <summary>The inputs first, then each sensor.</summary>
    private readonly Lateness[] lateness;

    public SampleAccount(SampleLog log, KalmanFleet fleet)
    {
        this.log = log;
        this.fleet = fleet;
        spec = log.Spec;
        hasNeighbours = spec.LargestWindowUpTo(1) > 1;
        lateness = new Lateness[spec.Sensors.Count + 1];
    }

    private IEnumerable<int> Sensors =>
        Enumerable.Range(0, spec.Sensors.Count).Concat(spec.Inputs.Count > 0 ? [IKalmanObserver.InputSensor] : []);

    public void Add(KalmanSamples samples)
    {
        for (var index = 0; index < samples.Count; index++)
        {
            var header = samples[index];
            if (header.Sensor == IKalmanObserver.ReferenceSensor)
            {
                continue;
            }

            var taken = StepTime.FromSeconds(header.Time, spec.SampleTime).Step;
            var arrived = KalmanSamples.StepOf(header.Arrival, spec.SampleTime);
            var period = spec.MessagePeriodSteps;
            var heard = hasNeighbours ? arrived + (period - arrived % period) % period + spec.DelaySteps : arrived;
            ref var late = ref lateness[header.Sensor + 1];
            late.HasArrivals |= header.Arrival > header.Time;
            late.Longest = Math.Max(late.Longest, header.Arrival - header.Time);
            late.StepsNeeded = Math.Max(late.StepsNeeded, heard - taken);
            late.ForNeighbours += arrived - taken <= spec.HistorySteps && heard - taken > spec.HistorySteps ? 1 : 0;
        }
    }

    public IReadOnlyList<SampleCounts> Counts() => [.. Sensors.Select(CountsOf).Where(counts => counts.Samples > 0)];

    public IEnumerable<LogNote> Notes(bool isClosedLoop) => Sensors
        .Where(sensor => sensor >= 0 || !isClosedLoop)
        .SelectMany(sensor => Findings(sensor, CountsOf(sensor)))
        .Where(finding => finding.Count > 0)
        .Select(finding => new LogNote(log.Map.Name, finding.Kind, finding.Count, null, finding.Text));

    private SampleCounts CountsOf(int sensor)
    {
        var (gated, unassociated) = sensor >= 0 ? fleet.Rejected(sensor) : (0, 0);
        return new SampleCounts(
            sensor >= 0 ? spec.Sensors[sensor].Name : SensorSpec.InputName,
            Samples: Enum.GetValues<SampleOutcome>().Sum(outcome => fleet.Count(sensor, outcome)) + log.UnknownOthers(sensor),
            Used: fleet.Count(sensor, SampleOutcome.Accepted) - gated - unassociated,
            Gated: gated,
            TooLate: fleet.Count(sensor, SampleOutcome.TooLate),
            UnknownId: log.UnknownOthers(sensor) + fleet.Count(sensor, SampleOutcome.UnknownOther));
    }

    private IEnumerable<(string Kind, long Count, string Text)> Findings(int sensor, SampleCounts counts)
    {
        var (name, late) = (counts.Sensor, lateness[sensor + 1]);
        if (counts.Samples == 0)
        {
            yield return sensor >= 0
                ? ("no_samples", 1, $"has no samples of '{name}'")
                : ("no_inputs", 1, $"has no inputs ({string.Join(", ", spec.Inputs)}), so they are taken as zero");
            yield break;
        }

        string Share(long count) => $"{count} of {counts.Samples} samples of '{name}'";

        (string, long, string) Of(string kind, long count, string text) => (kind, count, $"{Share(count)} {text}");

        var history = Invariant($"runtime.history = {spec.HistorySteps * spec.SampleTime:G6}");
        var remedy = late.StepsNeeded <= Limits.HistorySteps
            ? Invariant($"raise it to {late.StepsNeeded * spec.SampleTime:G6}")
            : $"the latest would need more than the limit of {Limits.HistorySteps} steps";
        var longest = Invariant($"up to {late.Longest:G3} s after their time");
        yield return Of("too_late", counts.TooLate, $"came too late for {history}, {longest}; {remedy}");
        yield return Of("too_late_for_neighbours", late.ForNeighbours, $"reach the neighbours too late for {history}; {remedy}");
        var hasRate = sensor >= 0 && !spec.Sensors[sensor].IsFromMatrices;
        yield return Of("overflow", fleet.Count(sensor, SampleOutcome.Overflow), hasRate
            ? Invariant($"found no room: they come faster than its rate = {spec.Sensors[sensor].Rate:G4} says; raise that")
            : "found no room: they come faster than the steps; shorten design.sample_time");
        yield return Of("repeated", fleet.Count(sensor, SampleOutcome.Duplicate), "repeat an earlier one, and are used once");
        yield return Of("untracked", fleet.Count(sensor, SampleOutcome.UnknownOther),
            "are of an agent that was not tracked then, or of a landmark that it cannot see; " +
            $"see network.{(spec.IsOpen ? "capacity" : "reach")}");
        yield return Of("not_carried", fleet.Count(sensor, SampleOutcome.UnknownSensor), "are from an agent that lacks it");
        if (sensor < 0)
        {
            yield break;
        }

        yield return Of("unassociated", fleet.Rejected(sensor).Unassociated, "name no other, and fitted no single target");
        yield return Of("gated", counts.Gated > ManyGated * counts.Samples ? counts.Gated : 0,
            "were rejected by the gate; check their units and the noise figures, and do not trust the estimates until then");
        if (spec.Sensors[sensor].Latency > 0 && !late.HasArrivals)
        {
            yield return ("no_arrivals", 1, Invariant(
                $"has no arrivals of '{name}', so its samples are used at their times; if those are when they arrived, ") +
                Invariant($"{spec.Sensors[sensor].Latency:G4} s after they were taken, add --latency {name}"));
        }
    }

    private struct Lateness
    {
        public bool HasArrivals;

        /// <summary>From a sample's time to its arrival, in seconds.</summary>
        public double Longest;

        /// <summary>The history with which every node would have used every sample.</summary>
        public long StepsNeeded;

        /// <summary>Samples that their own node used, but no other.</summary>
        public long ForNeighbours;
    }
}
