using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>
/// What must be known of a whole log before its first step: when each agent of an open fleet is present, which is from its
/// first sample to its last, and whether a controller was running. Other fleets are spared the pass.
/// </summary>
internal sealed class Attendance
{
    private readonly long[]? first;
    private readonly long[]? last;

    public Attendance(SampleLog log)
    {
        var spec = log.Spec;
        if (!spec.IsOpen)
        {
            HasReferences = spec.Controller is not null && log.Map.SampleTables.Count > 0
                && log.ByTime().Any(sample => sample.Header.Sensor == IKalmanObserver.ReferenceSensor);
            return;
        }

        first = [.. Enumerable.Repeat(long.MaxValue, spec.Graph.Agents)];
        last = [.. Enumerable.Repeat(long.MinValue, spec.Graph.Agents)];
        foreach (var sample in log.ByTime().Where(sample => sample.Header is { Agent: > 0, Sensor: not Feed.Truth }))
        {
            var index = sample.Header.Agent - 1;
            first[index] = Math.Min(first[index], StepTime.FromSeconds(sample.Time, spec.SampleTime).Step);
            last[index] = Math.Max(last[index], Timeline.DueStep(log, sample));
        }
    }

    public bool HasReferences { get; }

    public bool IsPresent(int agent, long step) => first is null || (step >= first[agent - 1] && step <= last![agent - 1]);
}
