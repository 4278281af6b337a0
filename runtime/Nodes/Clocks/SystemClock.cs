using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes.Clocks;

/// <summary>
/// Step k is due at k·h seconds of UTC since 1970, plus the latency. UTC is read once; from then on the monotonic clock counts,
/// so no step is skipped or repeated when the wall clock is set. Steps that are late are taken back to back.
/// </summary>
internal sealed class SystemClock(ISampleStore store, double sampleTime, double latency, double spin, TimeProvider wallClock)
    : StepClock
{
    private const int OverdueSteps = 100;

    private long first;
    private double firstDue = double.NaN;

    /// <summary>How far the wall clock is ahead of the steps, in seconds.</summary>
    public double WallClockOffset => double.IsNaN(firstDue)
        ? 0
        : Utc() - first * sampleTime - latency - (Monotonic.Now - firstDue);

    public override void Offer(int source, TimedSample sample, double arrival)
    {
        lock (Turn)
        {
            var step = first + (long)Math.Ceiling((arrival - firstDue) / sampleTime);
            sample.Arrival = first * sampleTime + latency + (arrival - firstDue);
            store.Offer(source, sample, store.NextStep is { } next ? Math.Max(next, step) : null);
        }
    }

    public override bool Next(TimedSample sample, out Tick tick)
    {
        var step = store.NextStep ?? Anchor();
        var due = firstDue + (step - first) * sampleTime;
        while (!Stopping && Monotonic.Now < due)
        {
            Wake.Wait(due, spin);
        }

        sample.Clear();
        lock (Turn)
        {
            store.Take(step, sample);
        }

        tick = new Tick(step, due, Restart: step == first, Overdue: Monotonic.Now - due > OverdueSteps * sampleTime);
        return !Stopping;
    }

    private long Anchor()
    {
        // Of a few readings, the one that took least time was not interrupted between the two clocks.
        var (utc, now, shortest) = (0.0, 0.0, double.PositiveInfinity);
        for (var reading = 0; reading < 5; reading++)
        {
            var (before, wall, after) = (Monotonic.Now, Utc(), Monotonic.Now);
            (utc, now, shortest) = after - before < shortest ? (wall, after, after - before) : (utc, now, shortest);
        }

        lock (Turn)
        {
            store.NextStep = first = (long)Math.Floor(utc / sampleTime) + 1;
            firstDue = now + (first * sampleTime - utc) + latency;
            return first;
        }
    }

    private double Utc() => wallClock.UtcSeconds();
}
