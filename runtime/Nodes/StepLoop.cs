using System.Buffers;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>What the step thread does. It waits only for its clock and for neighbours, and allocates nothing.</summary>
internal sealed class StepLoop(
    INodeObserver observer, StepClock clock, Neighbourhood neighbourhood, SensorSource[] sensors, MqttLink link,
    RecordingWriter? recording, NodeOptions options)
{
    private const int StepsPerBatch = 16;

    private readonly bool isLocal = observer.IsLocal;
    private readonly Topics topics = new(observer.Agent.DesignName, observer.Agent.Agent);
    private readonly bool isLockstep = options.Clock == ClockKind.Sensor;
    private readonly Wakeup attempted = new();
    private readonly Action<IBufferWriter<byte>> record = observer.Record;
    private volatile bool stopping;

    public StepStatistics Statistics { get; } = new(observer.Agent);

    public void Run()
    {
        // Samples that are already waiting would otherwise be stepped before their estimates could be published.
        for (var until = Monotonic.Now + 3;
            isLockstep && !stopping && link.Connections == 0 && link.Problem is null && Monotonic.Now < until;)
        {
            attempted.Wait(until);
        }

        using var json = new JsonPayloads(observer.Agent);
        while (clock.Next(observer.Sample, out var tick))
        {
            Step(tick, json);

            // Waking the link costs more than a step, so a step's messages leave together, and so do several steps of a burst.
            if (!tick.HasSuccessor || !isLocal || tick.Step % StepsPerBatch == 0)
            {
                link.Flush();
            }
        }
    }

    public void LinkChanged()
    {
        attempted.Set();
        neighbourhood.Interrupt();
    }

    public void Stop()
    {
        stopping = true;
        clock.Stop();
        LinkChanged();
    }

    private void Step(in Tick tick, JsonPayloads json)
    {
        var began = Monotonic.Now;
        neighbourhood.Begin(tick);
        observer.Begin(tick);
        if (!tick.Overdue && !observer.SendsLast)
        {
            Publish(topics.Error, observer.Message());
            if (!isLocal)
            {
                link.Flush();
            }
        }

        if (!tick.Overdue && (isLockstep || !observer.SendsLast))
        {
            AwaitNeighbours(tick);
        }

        neighbourhood.Take();
        observer.Finish();
        if (!tick.Overdue && observer.SendsLast)
        {
            Publish(topics.Error, observer.Message());
        }

        var result = observer.Result;
        if (result.HasCommand && !tick.Overdue)
        {
            foreach (var sensor in sensors)
            {
                sensor.SendCommand(tick.Step, result);
            }

            Publish(topics.Command, json.Command(tick.Step, result));
        }

        recording?.Stepped(tick, record);
        Statistics.Add(tick, began, result);
        options.OnStep?.Invoke(tick.Step, result);
        if (!tick.Overdue)
        {
            foreach (var sensor in sensors)
            {
                sensor.Estimates?.Send(tick.Step, result);
            }

            Publish(topics.Estimate, json.Estimate(tick.Step, result));
        }
    }

    // While it waits in lockstep, the node repeats its message. Without that, a neighbour that waits for this node would reach
    // its own deadline at the same moment, and the gap would spread through the fleet.
    private void AwaitNeighbours(in Tick tick)
    {
        var began = Monotonic.Now;
        var repeatEvery = isLockstep
            ? Math.Min(options.DeadlineFor(observer.Agent.SampleTime) / 4, 0.25)
            : double.PositiveInfinity;
        var nextRepeat = began + repeatEvery;
        while (!stopping && link.IsConnected && neighbourhood.WaitsUntil(began, tick.Due) is var until && Monotonic.Now < until)
        {
            if (Monotonic.Now >= nextRepeat)
            {
                Publish(topics.Error, observer.Message(repeat: true));
                nextRepeat = Monotonic.Now + repeatEvery;
            }

            link.Flush();
            neighbourhood.Wait(Math.Min(until, nextRepeat));
        }
    }

    private void Publish(string topic, ReadOnlySpan<byte> payload)
    {
        if (!payload.IsEmpty)
        {
            link.Queue(topic, payload, waitForRoom: isLockstep);
        }
    }
}
