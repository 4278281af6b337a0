using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes.Clocks;

/// <summary>
/// Turns stamped samples into an unbroken run of steps. A sample whose time jumps is held as a suspect until later ones bear it
/// out, so one wild stamp moves nothing. No I/O, clock or lock; it allocates only when its backlog reaches a new height.
/// </summary>
internal sealed class SensorTimeline(int sampleLength, double sampleTime, Counters counters)
{
    /// <summary>So many steps may be skipped, beyond the time that has really passed, without suspicion.</summary>
    private const int OrdinaryGap = 10;

    /// <summary>So many samples in a row that go back in time mean that the sensor has restarted.</summary>
    private const int RunBackwards = 20;

    private const int BacklogBytes = 16 << 20;

    // A lone jump up to the first is believed when nothing contradicts it; a gap up to the second is bridged by the model.
    private readonly double plausibleGap = Math.Max(100, 10 / sampleTime);
    private readonly double bridgedGap = Math.Max(10_000, 60 / sampleTime);
    private readonly int maxBacklog = BacklogBytes / (8 * sampleLength + 64);
    private readonly Queue<Entry> backlog = new();
    private readonly List<Entry> suspects = new(RunBackwards);
    private readonly Stack<double[]> spare = new();
    private double previousTime = double.NaN;
    private Entry newest;
    private long accepted;
    private long lastTaken;

    /// <summary>The last step that is certain to be taken; null before the first.</summary>
    public long? NewestStep => accepted > 0 ? newest.Step : null;

    /// <summary>When a suspect that nothing has contradicted will be believed.</summary>
    public double NextDecision { get; private set; } = double.PositiveInfinity;

    /// <returns>Whether the sample was kept for a step.</returns>
    public bool Offer(TimedSample sample, double arrival)
    {
        var interval = sample.Time - previousTime;
        previousTime = sample.Time;
        if (StepClock.StepOf(sample.Time, sampleTime) is not { } step)
        {
            counters.Count(double.IsNaN(sample.Time) ? Outcome.Malformed : Outcome.Future);
        }
        else if ((accepted > 0 && step == newest.Step) || (suspects.Count > 0 && step == suspects[^1].Step)
            || NextIsNearer(sample.Time - step * sampleTime, interval))
        {
            counters.Count(Outcome.Duplicate);
        }
        else if (backlog.Count >= maxBacklog)
        {
            counters.Count(Outcome.Overflow);
        }
        else
        {
            var values = spare.TryPop(out var reused) ? reused : new double[sample.Values.Length];
            sample.Values.CopyTo(values);
            Place(new Entry(step, arrival, values));
            return true;
        }

        return false;
    }

    /// <summary>The next step and its sample, which is empty for a skipped step; null when there is none yet.</summary>
    public Tick? Next(TimedSample sample, double now)
    {
        if (now >= NextDecision)
        {
            FollowSuspects();
        }

        if (!backlog.TryPeek(out var entry))
        {
            return null;
        }

        sample.Clear();
        lastTaken = entry.Restart ? entry.Step : lastTaken + 1;
        if (lastTaken == entry.Step)
        {
            entry.Values.CopyTo(sample.Values);
            spare.Push(backlog.Dequeue().Values);
        }

        return new Tick(lastTaken, entry.Arrival, entry.Restart, HasSuccessor: backlog.Count > 0);
    }

    /// <summary>Of a sensor several times as fast as the step, the sample nearest to k·h is the step's.</summary>
    private bool NextIsNearer(double offset, double interval) =>
        interval > 0 && interval < 0.51 * sampleTime && offset + interval / 2 < -1e-6 * sampleTime;

    private void Place(Entry entry)
    {
        var ahead = entry.Step - newest.Step;
        var unexplained = ahead - (entry.Arrival - newest.Arrival) / sampleTime;
        if (accepted == 0 || (ahead > 0 && unexplained <= OrdinaryGap))
        {
            DropSuspects();
            Accept(entry);
            return;
        }

        if (suspects.Count > 0 && (entry.Step < suspects[^1].Step || entry.Step - suspects[^1].Step > bridgedGap
            || (ahead > 0 && suspects[^1].Step < newest.Step)))
        {
            DropSuspects();
        }

        suspects.Add(entry);

        // The very first sample has had nothing to bear it out either.
        if (suspects.Count >= (ahead > 0 || accepted == 1 ? 2 : RunBackwards))
        {
            FollowSuspects();
        }
        else if (ahead > 0 && unexplained <= plausibleGap)
        {
            NextDecision = entry.Arrival + Math.Max(0.25, 2 * sampleTime);
        }
        else
        {
            counters.Count(ahead > 0 ? Outcome.Future : Outcome.Stale);
        }
    }

    private void Accept(Entry entry)
    {
        var restart = accepted == 0 || entry.Step < newest.Step || entry.Step - newest.Step > bridgedGap;
        backlog.Enqueue(newest = entry with { Restart = restart });
        accepted++;
        counters.Count(Outcome.Accepted);
    }

    private void FollowSuspects()
    {
        foreach (var suspect in suspects)
        {
            Accept(suspect);
        }

        suspects.Clear();
        NextDecision = double.PositiveInfinity;
    }

    private void DropSuspects()
    {
        if (double.IsFinite(NextDecision))
        {
            counters.Count(Outcome.Future);
        }

        foreach (var suspect in suspects)
        {
            spare.Push(suspect.Values);
        }

        suspects.Clear();
        NextDecision = double.PositiveInfinity;
    }

    private readonly record struct Entry(long Step, double Arrival, double[] Values, bool Restart = false);
}
