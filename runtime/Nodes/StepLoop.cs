using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>What the step thread does. It waits only for its clock and for neighbours, and allocates nothing.</summary>
internal sealed class StepLoop(
    IAgentStepper stepper, StepClock clock, Neighbourhood neighbourhood, SensorSource[] sensors, MqttLink link,
    RecordingWriter? recording, NodeOptions options)
{
    private const int StepsPerBatch = 16;

    private readonly bool isLocal = stepper is AgentStepper;
    private readonly Topics topics = new(stepper.Agent.DesignName, stepper.Agent.Agent);
    private readonly PacketCodec codec = new(stepper.Agent, stepper.Shape);
    private readonly Sample sample = new(stepper.Shape);
    private readonly double[] slots = new double[stepper.Shape.Neighbours * stepper.Shape.SlotLength];
    private readonly long[] ages = new long[stepper.Shape.Neighbours];
    private readonly (double Value, long Until)[] heldInputs = new (double, long)[stepper.Shape.Inputs];
    private readonly bool isLockstep = options.Clock == ClockKind.Sensor;
    private readonly Wakeup attempted = new();
    private volatile bool stopping;

    public StepStatistics Statistics { get; } = new(stepper.Agent);

    public void Run()
    {
        // Samples that are already waiting would otherwise be stepped before their estimates could be published.
        for (var until = Monotonic.Now + 3;
            isLockstep && !stopping && link.Connections == 0 && link.Problem is null && Monotonic.Now < until;)
        {
            attempted.Wait(until);
        }

        using var json = new JsonPayloads(stepper.Agent);
        while (clock.Next(sample, out var tick))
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
        if (tick.Restart)
        {
            stepper.Reset();
            Array.Fill(heldInputs, (double.NaN, long.MinValue));
        }

        HoldInputs(tick.Step);
        neighbourhood.Begin(tick);
        stepper.Begin((uint)tick.Step, sample);
        if (!tick.Overdue)
        {
            Publish(topics.Error, stepper.WriteMessage(codec));
            if (!isLocal)
            {
                link.Flush();
            }

            AwaitNeighbours(tick);
        }

        neighbourhood.Take(stepper.Age, slots, ages);
        stepper.Finish(slots, ages);
        var result = stepper.Result;
        if (result.HasCommand && !tick.Overdue)
        {
            foreach (var sensor in sensors)
            {
                sensor.SendCommand(tick.Step, result);
            }

            Publish(topics.Command, json.Command(tick.Step, result));
        }

        Account(tick, began);
        options.OnStep?.Invoke(tick.Step, result);
        if (!tick.Overdue)
        {
            Publish(topics.Estimate, json.Estimate(tick.Step, result));
        }
    }

    private void HoldInputs(long step)
    {
        for (var input = 0; input < heldInputs.Length; input++)
        {
            if (double.IsFinite(sample.U[input]))
            {
                heldInputs[input] = (sample.U[input], step + (long)(options.InputHold / stepper.Agent.SampleTime + 1e-9));
            }
            else if (step <= heldInputs[input].Until)
            {
                sample.U[input] = heldInputs[input].Value;
            }
        }
    }

    // While it waits in lockstep, the node repeats its message. Without that, a neighbour that waits for this node would reach
    // its own deadline at the same moment, and the gap would spread through the fleet.
    private void AwaitNeighbours(in Tick tick)
    {
        var began = Monotonic.Now;
        var repeatEvery = isLockstep
            ? Math.Min(options.DeadlineFor(stepper.Agent.SampleTime) / 4, 0.25)
            : double.PositiveInfinity;
        var nextRepeat = began + repeatEvery;
        while (!stopping && link.IsConnected && neighbourhood.WaitsUntil(began, tick.Due) is var until && Monotonic.Now < until)
        {
            if (Monotonic.Now >= nextRepeat)
            {
                Publish(topics.Error, stepper.WriteMessage(codec, repeat: true));
                nextRepeat = Monotonic.Now + repeatEvery;
            }

            link.Flush();
            neighbourhood.Wait(Math.Min(until, nextRepeat));
        }
    }

    private void Account(in Tick tick, double began)
    {
        for (var slot = 0; slot < ages.Length; slot++)
        {
            if (stepper.IsGated(slot))
            {
                neighbourhood.Neighbours[slot].Counters.Count(Outcome.Gated);
            }
        }

        recording?.Stepped(tick, sample, slots, ages, stepper.Result);
        Statistics.Add(tick, began, stepper.Result);
    }

    private void Publish(string topic, ReadOnlySpan<byte> payload)
    {
        if (!payload.IsEmpty)
        {
            link.Queue(topic, payload, waitForRoom: isLockstep);
        }
    }
}
