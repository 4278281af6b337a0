using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>What a filter's estimates are judged by.</summary>
internal enum Evidence
{
    Innovations,
    Truth,
}

/// <summary>What a step of a log serves for. A filter runs through them all.</summary>
internal enum Part
{
    WarmUp,
    Fitted,
    HeldOut,
}

/// <summary>
/// A log in memory, cut into twelve stretches with equally much evidence. Every fourth is held out, so that both parts see all
/// that the log goes through.
/// </summary>
internal sealed class FitLog
{
    private const int Stretches = 12;
    private const int HeldOutEvery = 4;

    /// <summary>Of samples, inputs and true states. More would add time and memory, and next to no accuracy.</summary>
    private const int MostValues = 2_000_000;

    /// <summary>In the part that is held out; fewer say nothing.</summary>
    private const int FewestValues = 10;

    private readonly List<ReplayStep> steps = [];
    private readonly Dictionary<(Evidence, Part), int> counts = [];

    /// <param name="source">Read to its end, or to the limit.</param>
    /// <param name="warmUpSteps">Those after each start that do not count.</param>
    public FitLog(SampleLog source, long warmUpSteps)
    {
        Source = source;
        Attendance = new Attendance(source);
        var notes = Load(new Timeline(source));
        var truths = steps.Count(step => Values(step, Evidence.Truth) > 0);
        HasTruth = truths >= 2 * FewestValues * HeldOutEvery;
        if (source.Map.HasTruth && !HasTruth)
        {
            var text = $"only {truths} steps have a truth, which is too few to fit to; the innovations are used alone";
            notes.Add(new LogNote(source.Map.Name, "little_truth", truths, null, text));
        }

        Notes = notes;
        Parts = Divide(warmUpSteps);
        foreach (var (step, part) in steps.Zip(Parts))
        {
            foreach (var evidence in Enum.GetValues<Evidence>())
            {
                counts[(evidence, part)] = Count(evidence, part) + Values(step, evidence);
            }
        }

        CheckEnough();
    }

    public SampleLog Source { get; }

    public Attendance Attendance { get; }

    public IReadOnlyList<LogNote> Notes { get; }

    public IReadOnlyList<ReplayStep> Steps => steps;

    /// <summary>One for each step.</summary>
    public Part[] Parts { get; }

    public bool HasTruth { get; }

    public Evidence Best => HasTruth ? Evidence.Truth : Evidence.Innovations;

    /// <summary>The number of values that a part has of sensors, or of true states.</summary>
    public int Count(Evidence evidence, Part part) => counts.GetValueOrDefault((evidence, part));

    /// <summary>The median time from a sensor's samples to their arrival, if the log tells the two apart; else null.</summary>
    public double? LoggedLatency(int sensor)
    {
        var waits = steps.SelectMany(step => step.Samples).Where(sample => sample.Header.Sensor == sensor)
            .Select(sample => sample.Arrival - sample.Time).Order().ToList();
        return waits.Count > 0 && waits[waits.Count / 2] > 0 ? waits[waits.Count / 2] : null;
    }

    private int Values(ReplayStep step, Evidence evidence) => evidence == Evidence.Innovations
        ? step.Samples.Where(sample => sample.Header.Sensor >= 0).Sum(sample => sample.Values.Count(double.IsFinite))
        : Enumerable.Range(1, Source.Spec.Graph.Agents).Where(agent => Attendance.IsPresent(agent, step.Number))
            .Sum(agent => step.Truth.Width - step.Truth[agent].Count(double.NaN));

    private List<LogNote> Load(Timeline timeline)
    {
        var values = 0L;
        foreach (var step in timeline.Steps())
        {
            var samples = Array.FindAll(step.Samples, sample => sample.Header.Sensor != IKalmanObserver.ReferenceSensor);
            steps.Add(step with { Samples = samples });
            values += 1 + samples.Sum(sample => sample.Values.Length) + (timeline.Truth.IsKnown ? step.Truth.Values.Length : 0);
            if (values > MostValues)
            {
                var seconds = steps.Count * Source.Spec.SampleTime;
                var text = Invariant($"only the first {seconds:G4} s are used, which hold {MostValues:N0} values");
                return [.. Source.Notes, new LogNote(Source.Map.Name, "cut_short", 1, null, text)];
            }
        }

        return [.. Source.Notes, .. timeline.Notes(0)];
    }

    private Part[] Divide(long warmUpSteps)
    {
        var weights = new long[steps.Count];
        var parts = new Part[steps.Count];
        var sinceStart = 0L;
        foreach (var (index, step) in steps.Index())
        {
            sinceStart = step.IsStart ? 0 : sinceStart + 1;
            parts[index] = sinceStart < warmUpSteps ? Part.WarmUp : Part.Fitted;
            weights[index] = parts[index] == Part.WarmUp ? 0 : Values(step, Best);
        }

        var (total, soFar) = (Math.Max(1, weights.Sum()), 0L);
        for (var index = 0; index < parts.Length; soFar += weights[index++])
        {
            var stretch = Math.Min(Stretches - 1, soFar * Stretches / total);
            if (parts[index] == Part.Fitted && stretch % HeldOutEvery == HeldOutEvery - 1)
            {
                parts[index] = Part.HeldOut;
            }
        }

        return parts;
    }

    private void CheckEnough()
    {
        var name = Source.Map.Name;
        var hasInputs = steps.SelectMany(step => step.Samples).Any(sample => sample.Header.Sensor == IKalmanObserver.InputSensor);
        if (Attendance.HasReferences && !hasInputs)
        {
            throw new InputException($"{name}: is from a closed loop, but lacks the inputs that were applied, which a fit needs");
        }

        var fewest = Math.Min(Count(Best, Part.HeldOut), Count(Evidence.Innovations, Part.Fitted));
        if (fewest < FewestValues)
        {
            throw new InputException(
                $"{name}: is too short to fit; that takes {FewestValues * HeldOutEvery} samples after the warm-up, " +
                "and ten times as many to be of use");
        }
    }
}
