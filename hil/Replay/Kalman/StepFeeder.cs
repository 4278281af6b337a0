using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Turns each step of a log into what Kalman filters take: who is present, who starts where, and the samples.</summary>
/// <param name="layout">The fleet.</param>
/// <param name="attendance">When each agent is present.</param>
/// <param name="start">For a start at the truth; null to start as the design does.</param>
/// <param name="latencies">For each sensor, how long before its time in the log a sample was taken.</param>
internal sealed class StepFeeder(KalmanLayout layout, Attendance attendance, TruthStart? start, IReadOnlyList<double> latencies)
{
    private const long Absent = long.MaxValue;

    private readonly long[] presentSince = new long[layout.Agents];

    public Conditions Conditions { get; } = new(layout);

    public KalmanSamples Samples { get; } = new();

    /// <summary>Of the agents that start in this step.</summary>
    public List<Prior> Priors { get; } = [];

    /// <summary>The samples so far that were taken before their agent's first step.</summary>
    public long BeforeStart { get; private set; }

    public void Fill(ReplayStep step)
    {
        Priors.Clear();
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            var isPresent = attendance.IsPresent(agent, step.Number);
            Conditions.SetPresent(agent, isPresent);
            if (!isPresent)
            {
                presentSince[agent - 1] = Absent;
            }
            else if (step.IsStart || presentSince[agent - 1] == Absent)
            {
                presentSince[agent - 1] = step.Number;
                if (start?.PriorOf(agent, step.Truth[agent]) is { } prior)
                {
                    Priors.Add(prior);
                }
            }
        }

        Samples.Clear();
        foreach (var sample in step.Samples)
        {
            var header = sample.Header with { Arrival = sample.Arrival };
            if (header.Sensor >= 0 && !sample.HasOwnArrival)
            {
                header = header with { Time = header.Time - latencies[header.Sensor] };
            }

            if (StepTime.FromSeconds(header.Time, layout.Spec.SampleTime).Step >= presentSince[header.Agent - 1])
            {
                Samples.Add(header, sample.Values, sample.Std);
            }
            else
            {
                BeforeStart++;
            }
        }
    }
}
