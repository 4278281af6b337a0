using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>How a run went on the wall clock. Unlike the rest of a result, it differs from one run to the next.</summary>
/// <param name="Seconds">From the first step to the end of the last.</param>
/// <param name="TimesRealTime">The simulated time over that.</param>
/// <param name="Lateness">In real time: by how many seconds the rig itself began each step late.</param>
/// <param name="LateSteps">In real time: the steps that it began more than a tenth of a sample time late.</param>
internal sealed record RunTiming(double Seconds, double TimesRealTime, ErrorSummary Lateness, long LateSteps)
{
    /// <summary>The seconds from a sample to the device's answer, over all devices.</summary>
    public ErrorSummary Response { get; init; }

    public long MissedDeadlines { get; init; }
}

/// <summary>Starts each step on time, and measures how well it did.</summary>
internal sealed class Pacer(Scenario scenario, CancellationToken cancellation)
{
    /// <summary>A sleep overshoots by about this many seconds, so the end of a wait is spent spinning.</summary>
    private const double Spin = 2e-4;

    private const double CancellationInterval = 0.1;

    private readonly Wakeup sleep = new();
    private ErrorSummary lateness;
    private long lateSteps;
    private long steps;
    private double started;
    private double origin;

    public void Await(long step)
    {
        cancellation.ThrowIfCancellationRequested();
        (started, steps) = (step == 0 ? Monotonic.Now : started, step + 1);
        if (scenario.Rig.Pacing == Pacing.Lockstep || step == 0)
        {
            return;
        }

        // The first step is slow, while code is compiled, so the schedule starts at its end.
        origin = step == 1 ? Monotonic.Now : origin;
        var due = origin + step * scenario.SampleTime;
        while (Monotonic.Now < due)
        {
            sleep.Wait(Math.Min(due, Monotonic.Now + CancellationInterval), Spin);
            cancellation.ThrowIfCancellationRequested();
        }

        var late = Monotonic.Now - due;
        lateness.Add(late);
        lateSteps += late > scenario.SampleTime / 10 ? 1 : 0;
    }

    public RunTiming Finish()
    {
        var seconds = steps == 0 ? 0 : Monotonic.Now - started;
        return new RunTiming(seconds, seconds > 0 ? steps * scenario.SampleTime / seconds : 0, lateness, lateSteps);
    }
}
