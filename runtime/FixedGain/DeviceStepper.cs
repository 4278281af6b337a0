using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Steps a fixed-gain observer that runs on a device.</summary>
internal sealed class DeviceStepper(SteppedDevice device, DeviceCodec answers, ObserverShape shape) : IAgentStepper
{
    private readonly PacketCodec writer = new(device.Agent, shape);
    private uint step;

    public AgentDefinition Agent => device.Agent;

    public ObserverShape Shape => shape;

    public uint Age => answers.Age;

    public StepResult Result => answers.Result;

    public string? Problem => device.Problem;

    public void Reset() => device.Reset();

    public void Begin(uint step, Sample measured)
    {
        this.step = step;
        device.Begin(step, writer.WriteSample(step, measured));
    }

    public ReadOnlySpan<byte> WriteMessage(PacketCodec codec, bool repeat = false) => device.Message(repeat);

    public void Finish(ReadOnlySpan<double> slots, ReadOnlySpan<long> senderAges)
    {
        if (!device.HasAnswered)
        {
            return;
        }

        var (n, m) = (Shape.States, Shape.Outputs);
        for (var slot = 0; slot < senderAges.Length; slot++)
        {
            var values = slots.Slice(slot * Shape.SlotLength, Shape.SlotLength);
            if (senderAges[slot] >= 0)
            {
                device.Send(writer.WriteMessage(new NeighbourMessage
                {
                    Sender = Agent.Neighbours[slot],
                    Step = step - (uint)Shape.DelaySteps,
                    Age = (uint)senderAges[slot],
                    Prediction = values[..n],
                    Error = values.Slice(n, m),
                    Relative = values[(n + m)..],
                }));
            }
        }

        device.Finish();
    }

    /// <summary>The device does not tell.</summary>
    public bool IsGated(int slot) => false;
}
