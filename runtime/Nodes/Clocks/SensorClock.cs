using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes.Clocks;

/// <summary>The first source's samples are the steps, however fast they come. The other sources add to them.</summary>
/// <param name="timeline">Of the first source.</param>
/// <param name="board">Of the others.</param>
/// <param name="latency">How long after its sample a step waits for the other sources.</param>
internal sealed class SensorClock(SensorTimeline timeline, SampleBoard board, double latency) : StepClock
{
    public override void Offer(int source, Sample sample, double arrival)
    {
        lock (Turn)
        {
            if (source == 0)
            {
                timeline.Offer(sample, arrival);
            }
            else
            {
                board.Offer(source, sample, arrivalStep: null);
            }
        }

        Wake.Set();
    }

    public override bool Next(Sample sample, out Tick tick)
    {
        Tick? next = null;
        while (!Stopping)
        {
            double until;
            lock (Turn)
            {
                next ??= timeline.Next(sample, Monotonic.Now);
                until = next is { } found ? found.Due + latency : timeline.NextDecision;
                if (next is { } ready && (!board.Awaits(ready.Step) || Monotonic.Now >= until))
                {
                    board.Take(ready.Step, sample);
                    tick = ready with { HasSuccessor = ready.HasSuccessor && !board.Awaits(ready.Step + 1) };
                    return true;
                }
            }

            Wake.Wait(until);
        }

        tick = default;
        return false;
    }
}
