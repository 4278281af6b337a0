using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.FixedGain.SelfTest;

/// <summary>
/// The bytes that a host sends to a stepped device, and those that the device must answer. The answers come from the runtime's
/// own codec, inbox and stepper. The host alternates between the two widths of value.
/// </summary>
internal sealed class Conversation
{
    private readonly AgentStepper stepper;
    private readonly NeighbourInbox inbox;
    private readonly PacketCodec device;
    private readonly PacketCodec[] hosts;
    private readonly List<byte> hostBytes = [];
    private readonly List<byte> deviceBytes = [];

    /// <summary>Begins with a hello that resets the device.</summary>
    public Conversation(IObserver observer, AgentDefinition agent, int valueBytes, uint firstStep)
    {
        stepper = new AgentStepper(observer, agent);
        inbox = new NeighbourInbox(agent, observer.Shape);
        device = new PacketCodec(agent, observer.Shape, valueBytes);
        hosts = [new PacketCodec(agent, observer.Shape, 4), new PacketCodec(agent, observer.Shape, 8)];
        Step = firstStep;
        inbox.Start(firstStep);
        Send(hostBytes, Host.WriteHello(reset: true));
        Send(deviceBytes, device.WriteHello(reset: false));
    }

    public IReadOnlyList<byte> HostBytes => hostBytes;

    public IReadOnlyList<byte> DeviceBytes => deviceBytes;

    /// <summary>The next step.</summary>
    public uint Step { get; private set; }

    private PacketCodec Host => hosts[Step % 2];

    /// <summary>Runs one step.</summary>
    /// <param name="input">A slot that it lacks, or in which every value is missing, sends no message.</param>
    /// <param name="senderAge">The age in the neighbours' messages.</param>
    /// <param name="damaged">
    /// Whether a bit of the sample flips on the line, so that the device must catch up in the next step.
    /// </param>
    public void Run(StepInput input, uint senderAge, bool damaged = false)
    {
        var sample = new Sample(stepper.Shape) { Time = Step };
        input.Y.CopyTo(sample.Y);
        input.Z.AsSpan(0, Math.Min(input.Z.Length, sample.Z.Length)).CopyTo(sample.Z);
        input.U.CopyTo(sample.U);
        input.Reference.CopyTo(sample.Reference);
        var packet = Host.WriteSample(Step, sample).ToArray();
        packet[^1] ^= damaged ? (byte)1 : (byte)0;
        Send(hostBytes, packet);
        sample.Clear();
        if (PacketReader.Open(packet, out var reader) == Outcome.Accepted)
        {
            device.ReadSample(ref reader, sample);
        }

        stepper.Begin(Step, sample);
        var slots = stepper.Agent.Neighbours.Zip(input.Neighbours.Chunk(stepper.Shape.SlotLength));
        foreach (var (sender, values) in slots.Where(slot => slot.Second.Any(double.IsFinite)))
        {
            SendMessage(sender, senderAge, values, isHeard: !damaged);
        }

        stepper.Finish(inbox);
        Send(hostBytes, Host.WriteFinish(Step));
        if (!damaged)
        {
            Answer();
        }

        Step++;
    }

    private void SendMessage(int sender, uint age, double[] values, bool isHeard)
    {
        var (n, m, _, _, delay) = stepper.Shape;
        var packet = Host.WriteMessage(new NeighbourMessage
        {
            Sender = sender,
            Step = Step - (uint)delay,
            Age = age,
            Prediction = values.AsSpan(0, n),
            Error = values.AsSpan(n, m),
            Relative = values.AsSpan(n + m, m),
        });
        Send(hostBytes, packet);
        if (isHeard && PacketReader.Open(packet, out var reader) == Outcome.Accepted
            && device.ReadMessage(ref reader, new double[values.Length], out var message) == Outcome.Accepted)
        {
            inbox.Offer(message);
        }
    }

    private void Answer()
    {
        Send(deviceBytes, stepper.WriteMessage(device));
        if (stepper.Result.HasCommand)
        {
            Send(deviceBytes, device.WriteCommand(Step, stepper.Result));
        }

        Send(deviceBytes, device.WriteEstimate(Step, stepper.Result));
    }

    private static void Send(List<byte> line, ReadOnlySpan<byte> packet) =>
        line.AddRange(Frame.Encode(packet, new byte[Frame.MaxLength(packet.Length)]));
}
