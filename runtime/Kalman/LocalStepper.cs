using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>Takes a generated Kalman observer in this process through its steps. No I/O, clock or allocation.</summary>
internal sealed class LocalStepper(IKalmanObserver observer, KalmanAgentDefinition agent) : IKalmanStepper
{
    private readonly KalmanShape shape = observer.Shape;
    private readonly byte[] body = new byte[observer.Shape.MaxMessageBytes];
    private readonly byte[] packet = new byte[MessagePacket.MaxLength(observer.Shape)];
    private readonly int[] others = new int[observer.Shape.MaxOthers];
    private int packetLength;
    private bool isOfThisStep;

    public KalmanResult Result { get; } = new(agent, observer.Shape);

    public string? Problem => null;

    public void Reset(long firstStep)
    {
        observer.Reset(firstStep);
        packetLength = 0;
    }

    public void Begin(long step, SampleList samples)
    {
        isOfThisStep = false;
        for (var index = 0; index < samples.Count; index++)
        {
            var sample = samples[index];
            var time = StepTime.FromSeconds(sample.Time, agent.SampleTime);
            observer.AddSample(sample.Sensor, sample.Other, time, sample.Values, sample.Std);
        }

        if (shape.DelaySteps == 0)
        {
            WriteMessage();
        }
    }

    public ReadOnlySpan<byte> Message(bool repeat)
    {
        if (repeat && packetLength > 0)
        {
            PacketWriter.SetFlag(packet.AsSpan(0, packetLength));
        }

        return packet.AsSpan(0, repeat || isOfThisStep ? packetLength : 0);
    }

    public void Finish(ReadOnlySpan<HeldMessage> messages)
    {
        foreach (var message in messages)
        {
            message.Outcome = observer.ReadMessage(message.Sender, message.Step, message.Body);
        }

        if (shape.DelaySteps > 0)
        {
            WriteMessage();
        }

        observer.Advance();
        ReadEstimate();
        ReadSensors();
        ReadOthers();
    }

    private void WriteMessage()
    {
        var length = observer.WriteMessage(body);
        if (length > 0)
        {
            var step = (uint)observer.CurrentStep;
            packetLength = MessagePacket.Write(packet, agent.Fingerprint, agent.Agent, step, body.AsSpan(0, length)).Length;
            isOfThisStep = true;
        }
    }

    private void ReadEstimate()
    {
        Result.Clear();
        Result.HasEstimate = observer.HasEstimate;
        Result.IsTrusted = observer.IsValid;
        Result.HasCommand = shape.HasController;
        Result.CommandIsValid = shape.HasController && observer.GetCommand(Result.Command);
        if (Result.HasEstimate)
        {
            observer.GetState(agent.Agent, Result.State);
            observer.GetCovariance(agent.Agent, Result.Covariance);
        }
    }

    private void ReadSensors()
    {
        foreach (var innovation in observer.Innovations)
        {
            if (innovation.Agent == agent.Agent)
            {
                var output = Result.FirstOutput[innovation.Sensor] + innovation.Output;
                Result.Innovation[output] = innovation.Value;
                Result.InnovationVariance[output] = innovation.Variance;
            }
        }

        for (var sensor = 0; sensor < shape.Sensors; sensor++)
        {
            Result.Sensors[sensor] = observer.GetSensorHealth(agent.Agent, sensor);
        }
    }

    private void ReadOthers()
    {
        Result.OtherCount = observer.GetOthers(others);
        for (var index = 0; index < Result.OtherCount; index++)
        {
            var other = Result.Others[index];
            var health = observer.GetNeighbourHealth(others[index]);
            other.Agent = others[index];
            other.IsIsolated = health.IsIsolated;
            observer.GetState(other.Agent, other.State);
            ReadSensorsOf(other);
            other.IsHeard = health.Messages > 0 && health.SilentSteps <= shape.DelaySteps + shape.MessageSteps;
            Result.NeighboursUsed += other.IsHeard && !health.IsIsolated ? 1 : 0;
        }
    }

    private void ReadSensorsOf(TrackedAgent other)
    {
        uint isolated = 0, gated = 0, tooLate = 0;
        for (var sensor = 0; sensor < shape.Sensors; sensor++)
        {
            var health = observer.GetSensorHealth(other.Agent, sensor);
            isolated |= health.IsIsolated ? 1u << sensor : 0;
            gated += health.Gated;
            tooLate += health.TooLate;
        }

        other.IsolatedSensors = isolated;
        other.Gated = gated;
        other.TooLate = tooLate;
    }
}
