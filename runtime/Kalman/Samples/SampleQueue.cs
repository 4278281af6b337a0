using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>
/// Holds named samples until the first step at or after their arrival, and hands them over with their own times. No step waits
/// for a sample. Only the sources' threads allocate, and only to reach a new height.
/// </summary>
internal sealed class SampleQueue : ISampleStore
{
    private const int MostHeld = 200_000;

    /// <summary>A first source that goes back by more steps than the history and these may have restarted.</summary>
    private const int LateBeyondHistory = 10;

    private readonly SensorTable table;
    private readonly int historySteps;
    private readonly int window;
    private readonly IReadOnlyList<(SampleTiming Timing, Counters Counters)> sources;
    private readonly SampleFaults faults;
    private readonly SampleList taken;

    /// <summary>The samples of the source that is the sensor clock, in their order, until the clock has passed them.</summary>
    private readonly Queue<Entry> ofClock = new();

    private readonly PriorityQueue<Entry, (long Step, long Serial)> byStep = new();
    private readonly Stack<Entry> spare = new();

    /// <summary>Goes into the timeline. Its one value is the serial number of the last sample before it.</summary>
    private readonly TimedSample tick = new(1);

    private long serial;
    private int created;
    private long? reachedStep;

    /// <param name="table">The design's sensors.</param>
    /// <param name="historySteps">For how many steps a sample can still be used.</param>
    /// <param name="window">By how many steps a stamp may be ahead.</param>
    /// <param name="sources">Each source's timing, and where its outcomes are counted.</param>
    /// <param name="faults">Is told of samples that are too late or too early.</param>
    /// <param name="taken">Receives each step's samples.</param>
    public SampleQueue(
        SensorTable table, int historySteps, int window, IReadOnlyList<(SampleTiming Timing, Counters Counters)> sources,
        SampleFaults faults, SampleList taken)
    {
        this.table = table;
        this.historySteps = historySteps;
        this.window = window;
        this.sources = sources;
        this.faults = faults;
        this.taken = taken;
    }

    public long? NextStep { get; set; }

    private double SampleTime => table.Agent.SampleTime;

    public SensorTimeline CreateTimeline() => new(tick.Values.Length, SampleTime, new Counters());

    public bool Awaits(long step) => false;

    public void Offer(int index, TimedSample sample, long? arrivalStep)
    {
        var row = (SensorRow)sample;
        var isStamped = sources[index].Timing == SampleTiming.Stamp && double.IsFinite(row.Time);
        var firstStep = arrivalStep ?? NextStep;
        var arrival = arrivalStep is null ? NextStep * SampleTime ?? double.NaN : row.Arrival;
        foreach (var place in table.Places)
        {
            if (!row.Has(place))
            {
                continue;
            }

            var time = isStamped ? row.Time : arrival - place.Definition.Latency;
            var step = StepAtOrAfter(time);
            if (step is null || step - NextStep > window)
            {
                Drop(index, place, time, double.IsNaN(time) ? Outcome.Stale : Outcome.Future);
            }
            else if (Keep(index, row, place, time, Math.Max(step.Value, firstStep ?? long.MinValue)) is { } entry)
            {
                byStep.Enqueue(entry, (entry.Step, entry.Serial));
            }
        }
    }

    public void OfferToTimeline(SensorTimeline timeline, TimedSample sample, double arrival)
    {
        var row = (SensorRow)sample;
        var now = double.MaxNumber(row.Time, row.Arrival);
        var step = StepAtOrAfter(now);
        foreach (var place in table.Places)
        {
            if (!row.Has(place))
            {
                continue;
            }

            var time = double.IsFinite(row.Time) ? row.Time : row.Arrival - place.Definition.Latency;
            if (step is null || StepAtOrAfter(time) is null)
            {
                Drop(0, place, time, double.IsNaN(time) ? Outcome.Malformed : Outcome.Future);
            }
            else if (Keep(0, row, place, time, Math.Max(step.Value, timeline.NewestStep + 1 ?? long.MinValue)) is { } entry)
            {
                ofClock.Enqueue(entry);
            }
        }

        if (step is not null)
        {
            reachedStep = Math.Max(reachedStep ?? long.MinValue, StepTime.FromSeconds(now, SampleTime).Step);
        }

        if (!row.HasSuccessor)
        {
            MoveOn(timeline, arrival);
        }
    }

    public void Take(long step, TimedSample sample)
    {
        // Of a step that the clock skipped, the timeline holds no serial number.
        var passed = sample.Values[0];
        while (ofClock.TryPeek(out var entry) && (entry.Step <= step || entry.Serial <= passed))
        {
            ofClock.Dequeue();
            if (entry.Step <= step + 1)
            {
                byStep.Enqueue(entry, (entry.Step, entry.Serial));
            }
            else
            {
                // The timeline did not follow this one's stamp.
                Drop(0, entry.Place, entry.Sample.Time, Outcome.Future);
                spare.Push(entry);
            }
        }

        taken.Clear();
        while (byStep.TryPeek(out var entry, out _) && entry.Step <= step)
        {
            HandOver(byStep.Dequeue(), step);
        }

        NextStep = step + 1;
    }

    private void HandOver(Entry entry, long step)
    {
        var sample = entry.Sample;
        if (step - StepTime.FromSeconds(sample.Time, SampleTime).Step > historySteps)
        {
            sources[entry.Source].Counters.Count(Outcome.Stale);
            faults.Mistimed(entry.Place, step * SampleTime - sample.Time);
        }
        else
        {
            taken.Add(sample.Sensor, sample.Other, sample.Time, sample.Values, sample.Std);
        }

        spare.Push(entry);
    }

    /// <summary>Takes the steps up to the newest time of a payload. That of late samples alone moves nothing.</summary>
    private void MoveOn(SensorTimeline timeline, double arrival)
    {
        if (reachedStep is { } step
            && (timeline.NewestStep is not { } newest || step > newest || step < newest - historySteps - LateBeyondHistory))
        {
            tick.Time = step * SampleTime;
            tick.Values[0] = serial;
            timeline.Offer(tick, arrival);
        }

        reachedStep = null;
    }

    /// <summary>Null when there is no time, or it is beyond any step.</summary>
    private long? StepAtOrAfter(double seconds)
    {
        if (StepClock.StepOf(seconds, SampleTime) is null)
        {
            return null;
        }

        var time = StepTime.FromSeconds(seconds, SampleTime);
        return time.Fraction == 0 ? time.Step : time.Step + 1;
    }

    private void Drop(int source, SensorPlace place, double time, Outcome outcome)
    {
        sources[source].Counters.Count(outcome);
        if (outcome == Outcome.Future && NextStep is { } next)
        {
            faults.Mistimed(place, next * SampleTime - time);
        }
    }

    private Entry? Keep(int source, SensorRow row, SensorPlace place, double time, long step)
    {
        var other = row.OtherOf(place);
        var outcome = other is null ? Outcome.Malformed
            : spare.Count == 0 && created == MostHeld ? Outcome.Overflow
            : Outcome.Accepted;
        if (sources[source].Counters.Count(outcome) != Outcome.Accepted)
        {
            return null;
        }

        if (!spare.TryPop(out var entry))
        {
            // What the step thread fills grows here, so that it never allocates.
            entry = new Entry();
            created++;
            spare.EnsureCapacity(created);
            byStep.EnsureCapacity(created);
        }

        entry.Sample.Set(place.Index, place.Definition.HasOther ? other!.Value : 0, time, row.ValuesOf(place), row.StdOf(place));
        entry.Place = place;
        entry.Source = source;
        entry.Step = step;
        entry.Serial = ++serial;
        return entry;
    }

    private sealed class Entry
    {
        public KalmanSample Sample { get; } = new();

        public SensorPlace Place { get; set; } = null!;

        public int Source { get; set; }

        /// <summary>The step that takes it.</summary>
        public long Step { get; set; }

        public long Serial { get; set; }
    }
}
