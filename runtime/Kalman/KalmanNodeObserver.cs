using System.Buffers;
using EmbeddedObserver.Runtime.Kalman.Samples;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>The Kalman observer as a node sees it.</summary>
internal sealed class KalmanNodeObserver : INodeObserver
{
    /// <summary>Room for so many samples in a step is made at the start. A step with more allocates, once.</summary>
    private const int UsualSamples = 256;

    private readonly IKalmanStepper stepper;
    private readonly KalmanShape shape;
    private readonly SensorTable table;
    private readonly SampleFaults faults;
    private readonly SampleList samples = new();
    private readonly KalmanInbox inbox;
    private readonly KalmanHealthReport health;

    public KalmanNodeObserver(KalmanCode code, IKalmanStepper stepper, NodeOptions options)
    {
        this.stepper = stepper;
        Agent = code.Agent;
        shape = code.Shape;
        table = new SensorTable(code.Definition, shape);
        faults = new SampleFaults(table, shape);
        inbox = new KalmanInbox(Agent, shape, code.Definition.IsOpen, options.Clock == ClockKind.Sensor);
        health = new KalmanHealthReport(code.Definition, stepper.Result, faults, () => stepper.Problem);
        samples.Reserve(UsualSamples, table.Places.Select(place => place.Count).DefaultIfEmpty().Max());
    }

    public AgentDefinition Agent { get; }

    public bool IsLocal => stepper is LocalStepper;

    public bool SendsLast => shape.DelaySteps > 0;

    /// <summary>
    /// It only carries the sensor clock's tick; the samples themselves come from the <see cref="SampleQueue"/>.
    /// </summary>
    public TimedSample Sample { get; } = new(1);

    public IInbox Inbox => inbox;

    public StepResult Result => stepper.Result;

    public IObserverHealth Health => health;

    public ISampleLayout LayoutFor(SensorOptions source) => new NamedLayout(table, source.Sensor, faults);

    public ISampleStore CreateStore(int window, IReadOnlyList<SensorSource> sources) => new SampleQueue(
        table, shape.HistorySteps, window, [.. sources.Select(source => (source.Timing, source.Counters))], faults, samples);

    public void Begin(in Tick tick)
    {
        if (tick.Restart)
        {
            stepper.Reset(tick.Step);
        }

        stepper.Begin(tick.Step, samples);
    }

    public ReadOnlySpan<byte> Message(bool repeat = false) => stepper.Message(repeat);

    public void Finish()
    {
        stepper.Finish(inbox.Taken);
        health.Add(samples, stepper.Result);
    }

    public void Record(IBufferWriter<byte> record) => KalmanRecord.Write(record, samples, inbox.Taken, Result);
}
