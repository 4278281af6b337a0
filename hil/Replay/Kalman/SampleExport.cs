using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Writes the samples that the observers were given as a sample table, which replays over the same steps.</summary>
internal sealed class SampleExport(Roster roster, Stream stream) : IDisposable
{
    private readonly SampleTableWriter table = new(roster.Spec, stream);
    private readonly double h = roster.Spec.SampleTime;

    /// <summary>The last step, while no row shows it.</summary>
    private long? emptyStep;

    public void Add(ReplayStep step, KalmanSamples samples)
    {
        // A sample of the first step that arrives in it was taken at its very time, so any row shows that step.
        emptyStep = samples.Count == 0 ? step.Number : null;
        if (step.IsStart)
        {
            MarkEmptyStep();
        }

        for (var index = 0; index < samples.Count; index++)
        {
            var header = samples[index];
            table.Write(
                header with { Agent = roster.NumberOf(header.Agent), Other = roster.NumberOf(header.Other) },
                samples.Values(index), samples.Std(index));
        }
    }

    public void Dispose()
    {
        MarkEmptyStep();
        table.Dispose();
    }

    /// <summary>An open fleet's steps are those of its agents' samples, and a row without values would add to them.</summary>
    private void MarkEmptyStep()
    {
        if (emptyStep is { } step && !roster.Spec.IsOpen)
        {
            table.Write(new SampleHeader(1, 0, 0, new StepTime(step).ToSeconds(h)), [], []);
        }

        emptyStep = null;
    }
}
