using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>Steps a Kalman observer on a device. With a link delay, a step takes one round trip; without, two.</summary>
internal sealed class DeviceStepper(SteppedDevice device, DeviceCodec answers, KalmanAgentDefinition agent, KalmanShape shape)
    : IKalmanStepper
{
    private readonly StepSamplesPacket samplesPacket = new(agent);
    private readonly byte[] forwarded = new byte[answers.MaxPacketLength];
    private readonly byte[] latest = new byte[answers.MaxPacketLength];
    private int latestLength;
    private bool isOfThisStep;
    private bool isStepping;

    public KalmanResult Result => answers.Estimate;

    public string? Problem => device.Problem;

    /// <summary>The device takes its first step from the first samples.</summary>
    public void Reset(long firstStep)
    {
        device.Reset();
        latestLength = 0;
    }

    public void Begin(long step, SampleList samples)
    {
        isOfThisStep = false;
        isStepping = device.Open((uint)step);
        if (!isStepping)
        {
            return;
        }

        var next = 0;
        do
        {
            device.Send(samplesPacket.Write(step, samples, ref next, device.ValueBytes));
        }
        while (next < samples.Count);

        if (shape.DelaySteps == 0)
        {
            isStepping = device.AwaitMessage();
            KeepMessage();
        }
    }

    public ReadOnlySpan<byte> Message(bool repeat)
    {
        if (repeat && latestLength > 0)
        {
            PacketWriter.SetFlag(latest.AsSpan(0, latestLength));
        }

        return latest.AsSpan(0, repeat || isOfThisStep ? latestLength : 0);
    }

    public void Finish(ReadOnlySpan<HeldMessage> messages)
    {
        if (!isStepping)
        {
            return;
        }

        foreach (var message in messages)
        {
            device.Send(MessagePacket.Write(forwarded, agent.Fingerprint, message.Sender, message.Step, message.Body));
        }

        // After a damaged frame there are fewer outcomes than messages, and it is not known whose they are.
        if (device.Finish() && answers.Outcomes.Length == messages.Length)
        {
            for (var index = 0; index < messages.Length; index++)
            {
                messages[index].Outcome = (MessageOutcome)answers.Outcomes[index];
            }
        }

        if (shape.DelaySteps > 0)
        {
            KeepMessage();
        }
    }

    private void KeepMessage()
    {
        var packet = device.Message(repeat: false);
        if (packet.Length > PacketHeader.Length + PacketHeader.CrcLength)
        {
            packet.CopyTo(latest);
            latestLength = packet.Length;
            isOfThisStep = true;
        }
    }
}
