using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Devices;

/// <summary>
/// The host's side of a stepped device (docs/wire-protocol.md): the observer runs at the far end of a serial port. A step that
/// the device does not answer in time has no message, estimate or command.
/// </summary>
internal sealed class DeviceStepper : IAgentStepper, ISerialReceiver, IDisposable
{
    /// <summary>
    /// After so many unanswered steps in a row, the device is greeted again and not waited for until it answers.
    /// </summary>
    private const int Patience = 3;

    private readonly object turn = new();
    private readonly Wakeup wake = new();
    private readonly SerialLine line;
    private readonly string path;
    private readonly double timeout;
    private readonly PacketCodec writer;
    private readonly PacketCodec reader;
    private readonly double[] scratch;
    private readonly byte[] message;
    private int messageLength;
    private uint step;
    private PacketKind? awaited;
    private int unanswered;
    private bool needsReset = true;
    private volatile bool isGreeted;

    /// <param name="address">The device's port, which is opened at once.</param>
    /// <param name="agent">What the device must run.</param>
    /// <param name="shape">The sizes of its observer.</param>
    /// <param name="timeout">How long to wait for each of its two answers in a step, in seconds.</param>
    public DeviceStepper(SerialAddress address, AgentDefinition agent, ObserverShape shape, double timeout)
    {
        (Agent, Shape, path, this.timeout, Result) = (agent, shape, address.Path, timeout, new StepResult(shape));
        (writer, reader) = (new PacketCodec(agent, shape), new PacketCodec(agent, shape));
        (scratch, message) = (new double[shape.SlotLength], new byte[PacketCodec.MaxLength(shape)]);
        line = new SerialLine(address, StreamSplitter.ForFrames(message.Length), this);
        line.Start();
    }

    public AgentDefinition Agent { get; }

    public ObserverShape Shape { get; }

    public uint Age { get; private set; }

    public StepResult Result { get; }

    /// <summary>Of the device's frames; Missing counts the steps that it left unanswered.</summary>
    public Counters Counters { get; } = new();

    /// <summary>Set when the device has said that it runs another design or agent.</summary>
    public string? Mismatch { get; private set; }

    public string? Problem => line.Problem ?? Mismatch ?? (isGreeted ? null : $"{path}: the device does not answer");

    /// <summary>Says hello until the device answers, for at most so long.</summary>
    /// <returns>Whether it is there and runs this agent.</returns>
    public bool Greet(double seconds)
    {
        for (var until = Monotonic.Now + seconds; !isGreeted && Mismatch is null && Monotonic.Now < until;)
        {
            Send(writer.WriteHello(reset: false));
            wake.Wait(Math.Min(until, Monotonic.Now + 0.1));
        }

        return isGreeted;
    }

    public void Reset() => needsReset = true;

    public void Begin(uint step, Sample measured)
    {
        lock (turn)
        {
            (this.step, messageLength, awaited) = (step, 0, isGreeted ? PacketKind.Message : null);
            (Result.HasEstimate, Result.HasCommand, Result.GatedOutputs, Result.NeighboursUsed) = (false, false, 0, 0);
            Array.Fill(Result.State, double.NaN);
            Array.Fill(Result.Innovation, double.NaN);
        }

        if (awaited is null)
        {
            Counters.Count(Outcome.Missing);
            line.WriteFrame(writer.WriteHello(reset: false));
            return;
        }

        needsReset = needsReset && !Send(writer.WriteHello(reset: true));
        Send(writer.WriteSample(step, measured));
        AwaitAnswer();
    }

    public ReadOnlySpan<byte> WriteMessage(PacketCodec codec, bool repeat = false)
    {
        if (repeat && messageLength > 0)
        {
            PacketWriter.SetFlag(message.AsSpan(0, messageLength));
        }

        return message.AsSpan(0, messageLength);
    }

    public void Finish(ReadOnlySpan<double> slots, ReadOnlySpan<long> senderAges)
    {
        if (messageLength == 0)
        {
            return;
        }

        var (n, m) = (Shape.States, Shape.Outputs);
        for (var slot = 0; slot < senderAges.Length; slot++)
        {
            var values = slots.Slice(slot * Shape.SlotLength, Shape.SlotLength);
            if (senderAges[slot] >= 0)
            {
                Send(writer.WriteMessage(new NeighbourMessage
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

        lock (turn)
        {
            awaited = PacketKind.Estimate;
        }

        Send(writer.WriteFinish(step));
        unanswered = AwaitAnswer() ? 0 : unanswered;
    }

    /// <summary>The device does not tell.</summary>
    public bool IsGated(int slot) => false;

    public void Receive(ReadOnlySpan<byte> piece)
    {
        var outcome = PacketReader.Open(piece, out var packet);
        lock (turn)
        {
            Counters.Count(outcome == Outcome.Accepted ? Take(ref packet, piece) : outcome);
        }

        wake.Set();
    }

    public void Dispose() => line.Dispose();

    private Outcome Take(ref PacketReader packet, ReadOnlySpan<byte> bytes)
    {
        var header = packet.Header;
        if (header.Kind == PacketKind.Hello)
        {
            Mismatch = DeviceIdentity.Mismatch(path, header, Agent);
            isGreeted = Mismatch is null;
            return isGreeted ? Outcome.Accepted : Outcome.WrongDesign;
        }

        if (header.Step != step || awaited != (header.Kind == PacketKind.Command ? PacketKind.Estimate : header.Kind))
        {
            return Outcome.Stale;
        }

        var outcome = header.Kind switch
        {
            PacketKind.Command => reader.ReadCommand(ref packet, Result),
            PacketKind.Estimate => reader.ReadEstimate(ref packet, Result),
            _ => TakeMessage(ref packet, bytes),
        };
        awaited = outcome == Outcome.Accepted && header.Kind == awaited ? null : awaited;
        return outcome;
    }

    private Outcome TakeMessage(ref PacketReader packet, ReadOnlySpan<byte> bytes)
    {
        var outcome = reader.ReadMessageOf(Agent.Agent, ref packet, scratch, out var own);
        if (outcome == Outcome.Accepted && bytes.TryCopyTo(message))
        {
            (messageLength, Age) = (bytes.Length, own.Age);
        }

        return outcome;
    }

    private bool Send(ReadOnlySpan<byte> packet) => line.WriteFrame(packet, (int)Math.Ceiling(1000 * timeout));

    private bool AwaitAnswer()
    {
        for (var until = Monotonic.Now + timeout; ; wake.Wait(until))
        {
            lock (turn)
            {
                if (awaited is null)
                {
                    return true;
                }

                if (Monotonic.Now >= until)
                {
                    Counters.Count(Outcome.Missing);
                    (awaited, isGreeted) = (null, isGreeted && ++unanswered < Patience);
                    return false;
                }
            }
        }
    }
}
