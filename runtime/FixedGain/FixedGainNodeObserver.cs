using System.Buffers;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>The fixed-gain observer as a node sees it.</summary>
internal sealed class FixedGainNodeObserver : INodeObserver
{
    private readonly IAgentStepper stepper;
    private readonly NodeOptions options;
    private readonly PacketCodec codec;
    private readonly Sample sample;
    private readonly MessageInbox inbox;
    private readonly OutputHealth health;
    private readonly (double Value, long Until)[] heldInputs;
    private Tick tick;

    /// <exception cref="NodeSetupException">The agent's message would not fit in a packet.</exception>
    public FixedGainNodeObserver(IAgentStepper stepper, NodeOptions options)
    {
        var agent = stepper.Agent;
        var shape = stepper.Shape;
        if (PacketCodec.MaxLength(shape) > PacketHeader.MaxPacketLength)
        {
            throw new NodeSetupException(
                $"agent {agent.Agent} has {shape.Neighbours} neighbours, too many for its message to fit in a packet");
        }

        this.stepper = stepper;
        this.options = options;
        codec = new PacketCodec(agent, shape);
        sample = new Sample(shape);
        inbox = new MessageInbox(agent, shape, options.Clock == ClockKind.Sensor);
        health = new OutputHealth(stepper, inbox);
        heldInputs = new (double, long)[shape.Inputs];
    }

    public AgentDefinition Agent => stepper.Agent;

    public bool IsLocal => stepper is AgentStepper;

    public bool SendsLast => false;

    public TimedSample Sample => sample;

    public IInbox Inbox => inbox;

    public StepResult Result => stepper.Result;

    public IObserverHealth Health => health;

    public ISampleLayout LayoutFor(SensorOptions source) => source.Sensor is null
        ? new SampleLayout(Agent, stepper.Shape)
        : throw new NodeSetupException($"sensor={source.Sensor}: only a design with method = \"kalman\" has named sensors");

    public ISampleStore CreateStore(int window, IReadOnlyList<SensorSource> sources) =>
        new SampleBoard(stepper.Shape, Agent.SampleTime, window, sources.Select(source => (source.Timing, source.Counters)));

    public void Begin(in Tick tick)
    {
        this.tick = tick;
        if (tick.Restart)
        {
            stepper.Reset();
            Array.Fill(heldInputs, (double.NaN, long.MinValue));
        }

        HoldInputs(tick.Step);
        stepper.Begin((uint)tick.Step, sample);
        inbox.OwnAge = stepper.Age;
    }

    public ReadOnlySpan<byte> Message(bool repeat = false) => stepper.WriteMessage(codec, repeat);

    public void Finish()
    {
        stepper.Finish(inbox.Slots, inbox.Ages);
        for (var slot = 0; slot < inbox.Ages.Length; slot++)
        {
            if (stepper.IsGated(slot))
            {
                inbox.Counters[slot].Count(Outcome.Gated);
            }
        }

        health.Add(tick, sample, Result);
    }

    public void Record(IBufferWriter<byte> record) => StepRecord.Write(record, sample, inbox.Slots, inbox.Ages, Result);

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
}
