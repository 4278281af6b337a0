using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes.Clocks;

/// <summary>The first source's samples are the steps, however fast they come. The other sources add to them.</summary>
/// <param name="timeline">Of the first source.</param>
/// <param name="store">Of the others.</param>
/// <param name="latency">How long after its sample a step waits for the other sources.</param>
internal sealed class SensorClock(SensorTimeline timeline, ISampleStore store, double latency) : StepClock
{
    public override void Offer(int source, TimedSample sample, double arrival)
    {
        lock (Turn)
        {
            if (source == 0)
            {
                store.OfferToTimeline(timeline, sample, arrival);
            }
            else
            {
                store.Offer(source, sample, arrivalStep: null);
            }
        }

        Wake.Set();
    }

    public override bool Next(TimedSample sample, out Tick tick)
    {
        Tick? next = null;
        while (!Stopping)
        {
            double until;
            lock (Turn)
            {
                next ??= timeline.Next(sample, Monotonic.Now);
                until = next is { } found ? found.Due + latency : timeline.NextDecision;
                if (next is { } ready && (!store.Awaits(ready.Step) || Monotonic.Now >= until))
                {
                    store.Take(ready.Step, sample);
                    tick = ready with { HasSuccessor = ready.HasSuccessor && !store.Awaits(ready.Step + 1) };
                    return true;
                }
            }

            Wake.Wait(until);
        }

        tick = default;
        return false;
    }
}
