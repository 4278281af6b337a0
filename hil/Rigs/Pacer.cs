using System.Diagnostics;
using EmbeddedObserver.Hil.Runs;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Rigs;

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
    /// <summary>A sleep can overshoot by about this much, so the rest of a wait is spent yielding.</summary>
    private static readonly TimeSpan SleepError = TimeSpan.FromMilliseconds(1.5);

    private readonly long started = Stopwatch.GetTimestamp();
    private ErrorSummary lateness;
    private long lateSteps;

    public void Await(long step)
    {
        cancellation.ThrowIfCancellationRequested();
        if (scenario.Rig.Pacing == Pacing.Lockstep)
        {
            return;
        }

        TimeSpan left;
        while ((left = TimeSpan.FromSeconds(step * scenario.SampleTime) - Stopwatch.GetElapsedTime(started)) > TimeSpan.Zero)
        {
            if (left > SleepError && cancellation.WaitHandle.WaitOne(left - SleepError))
            {
                cancellation.ThrowIfCancellationRequested();
            }

            Thread.Yield();
        }

        lateness.Add(left.TotalSeconds);
        lateSteps += -left.TotalSeconds > scenario.SampleTime / 10 ? 1 : 0;
    }

    public RunTiming Finish(long steps)
    {
        var seconds = Math.Max(Stopwatch.GetElapsedTime(started).TotalSeconds, 1e-9);
        return new RunTiming(seconds, steps * scenario.SampleTime / seconds, lateness, lateSteps);
    }
}
