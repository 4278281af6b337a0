using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes.Clocks;

/// <summary>A step that is to be taken now.</summary>
/// <param name="Step">k.</param>
/// <param name="Due">When, on <see cref="Monotonic"/>, it could have begun: its time, or its sample's arrival.</param>
/// <param name="Restart">It does not follow the step before, so the observer starts afresh.</param>
/// <param name="Overdue">It is so long past that it is neither published nor waited in.</param>
/// <param name="HasSuccessor">The next step can follow without a wait.</param>
internal readonly record struct Tick(
    long Step, double Due, bool Restart = false, bool Overdue = false, bool HasSuccessor = false);

/// <summary>Decides when each step begins and which samples belong to it. Any thread may offer; one takes the steps.</summary>
internal abstract class StepClock
{
    private volatile bool stopping;

    protected object Turn { get; } = new();

    protected Wakeup Wake { get; } = new();

    protected bool Stopping => stopping;

    public abstract void Offer(int source, TimedSample sample, double arrival);

    /// <summary>Waits for the next step and fills in its sample. False once stopped.</summary>
    public abstract bool Next(TimedSample sample, out Tick tick);

    public void Stop()
    {
        stopping = true;
        Wake.Set();
    }

    /// <summary>round(time / h), with halves going up; null when there is no time or it is beyond any step.</summary>
    public static long? StepOf(double time, double sampleTime) =>
        Math.Abs(time / sampleTime) < 1e15 ? (long)Math.Floor(time / sampleTime + 0.5 + 1e-9) : null;
}
