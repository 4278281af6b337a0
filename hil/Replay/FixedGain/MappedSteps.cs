using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>The steps of a log map or a sample table, for fixed gains.</summary>
internal sealed class MappedSteps : IStepSource
{
    private readonly SampleLog log;
    private readonly Timeline timeline;
    private readonly StepSampler sampler;

    public MappedSteps(FixedGainLayout layout, ReplayOptions options)
    {
        log = SampleLog.Open(LogMaps.Of(KalmanTwin.Of(layout.Spec), options), options, isForFixedGains: true);
        timeline = new Timeline(log);
        sampler = new StepSampler(layout, log);
    }

    public double Start => log.Start + log.Phase;

    public double End => log.End + log.Phase;

    public bool IsFilledIn => false;

    public IEnumerable<LogNote> Notes => [.. log.Notes, .. timeline.Notes(0), .. sampler.Notes];

    public double DepartureOf(int agent) => double.PositiveInfinity;

    public IEnumerable<FleetStep> Steps() => sampler.Resample(timeline.Steps());

    public void Dispose() => log.Dispose();
}
