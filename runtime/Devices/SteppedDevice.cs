using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Devices;

/// <summary>
/// The host's side of a stepped device (docs/wire-protocol.md): the observer runs at the far end of a serial port. A step that
/// the device does not answer in time has no message, estimate or command.
/// </summary>
internal sealed class SteppedDevice : ISerialReceiver, IDisposable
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
    private readonly byte[] bare = new byte[PacketHeader.Length + PacketHeader.CrcLength];
    private readonly byte[] message;
    private int messageLength;
    private uint step;
    private DeviceAnswer? awaited;
    private int unanswered;
    private int bytesInStep;
    private int mostBytesInStep;
    private bool needsReset = true;
    private volatile bool isGreeted;

    /// <param name="address">The device's port, which is opened at once.</param>
    /// <param name="agent">What the device must run.</param>
    /// <param name="codec">Reads its answers.</param>
    /// <param name="timeout">How long to wait for each of its two answers in a step, in seconds.</param>
    public SteppedDevice(SerialAddress address, AgentDefinition agent, IDeviceCodec codec, double timeout)
    {
        Agent = agent;
        Codec = codec;
        path = address.Path;
        this.timeout = timeout;
        message = new byte[codec.MaxPacketLength];
        line = new SerialLine(address, StreamSplitter.ForFrames(message.Length), this);
        line.Start();
    }

    public AgentDefinition Agent { get; }

    public IDeviceCodec Codec { get; }

    /// <summary>Whether the device has answered this step's samples.</summary>
    public bool HasAnswered => messageLength > 0;

    /// <summary>The width of the device's own values. Wider ones would only be rounded there.</summary>
    public int ValueBytes { get; private set; } = 8;

    /// <summary>Of the device's frames; Missing counts the steps that it left unanswered.</summary>
    public Counters Counters { get; } = new();

    /// <summary>Set when the device has said that it runs another design or agent.</summary>
    public string? Mismatch { get; private set; }

    public string? Problem =>
        line.Problem ?? Mismatch ?? Shortfall ?? (isGreeted ? null : $"{path}: the device does not answer");

    /// <summary>In real time, host and device take turns on the line, so both ways must fit into one step.</summary>
    private string? Shortfall => unanswered > 0 && timeout <= Agent.SampleTime
        ? line.Address.Shortfall("a step's packets", mostBytesInStep, Agent.SampleTime)
        : null;

    /// <summary>Says hello until the device answers, for at most so long.</summary>
    /// <returns>Whether it is there and runs this agent.</returns>
    public bool Greet(double seconds)
    {
        for (var until = Monotonic.Now + seconds; !isGreeted && Mismatch is null && Monotonic.Now < until;)
        {
            Send(Hello(reset: false));
            wake.Wait(Math.Min(until, Monotonic.Now + 0.1));
        }

        return isGreeted;
    }

    public void Reset() => needsReset = true;

    /// <summary>Starts a step, whose samples are to be sent next.</summary>
    /// <returns>False while the device is not there. It is then greeted, and the step is over.</returns>
    public bool Open(uint step)
    {
        var isThere = isGreeted;
        lock (turn)
        {
            this.step = step;
            messageLength = 0;
            awaited = isThere ? DeviceAnswer.Message : null;
            Codec.Result.Clear();
            mostBytesInStep = Math.Max(mostBytesInStep, bytesInStep);
            bytesInStep = 0;
        }

        if (!isThere)
        {
            Counters.Count(Outcome.Missing);
            line.WriteFrame(Hello(reset: false));
            return false;
        }

        needsReset = needsReset && !Send(Hello(reset: true));
        return true;
    }

    /// <returns>Whether the device has answered the samples in time.</returns>
    public bool AwaitMessage() => AwaitAnswer();

    /// <summary>Starts a step that has one packet of samples, and waits for the device's message.</summary>
    public void Begin(uint step, ReadOnlySpan<byte> samples)
    {
        if (Open(step))
        {
            Send(samples);
            AwaitMessage();
        }
    }

    public ReadOnlySpan<byte> Message(bool repeat)
    {
        if (repeat && messageLength > 0)
        {
            PacketWriter.SetFlag(message.AsSpan(0, messageLength));
        }

        return message.AsSpan(0, messageLength);
    }

    /// <summary>Ends the step, after the other agents' messages have been sent, and waits for the estimate.</summary>
    /// <returns>Whether it came in time.</returns>
    public bool Finish()
    {
        lock (turn)
        {
            awaited = DeviceAnswer.Estimate;
        }

        Send(Bare(PacketKind.Finish, step, flag: false));
        var hasCome = AwaitAnswer();
        unanswered = hasCome ? 0 : unanswered;
        return hasCome;
    }

    public bool Send(ReadOnlySpan<byte> packet)
    {
        lock (turn)
        {
            bytesInStep += isGreeted ? Frame.MaxLength(packet.Length) : 0;
        }

        return line.WriteFrame(packet, (int)Math.Ceiling(1000 * timeout));
    }

    public void Receive(ReadOnlySpan<byte> piece)
    {
        var outcome = PacketReader.Open(piece, out var packet);
        lock (turn)
        {
            outcome = Counters.Count(outcome == Outcome.Accepted ? Take(ref packet, piece) : outcome);
            bytesInStep += outcome == Outcome.Accepted && packet.Header.Kind != PacketKind.Hello
                ? Frame.MaxLength(piece.Length)
                : 0;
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
            ValueBytes = header.Width;
            isGreeted = Mismatch is null;
            return isGreeted ? Outcome.Accepted : Outcome.WrongDesign;
        }

        // A message that is formed last in a step comes just before the estimate.
        var answer = DeviceAnswers.Of(header.Kind);
        var isExpected = answer == DeviceAnswer.Message ? awaited is not null && !HasAnswered : awaited == DeviceAnswer.Estimate;
        if (header.Step != step || !isExpected)
        {
            return Outcome.Stale;
        }

        var outcome = answer switch
        {
            DeviceAnswer.Command => CommandPacket.Read(ref packet, Agent, Codec.Result),
            DeviceAnswer.Estimate => Codec.ReadEstimate(ref packet),
            _ => TakeMessage(ref packet, bytes),
        };
        awaited = outcome == Outcome.Accepted && answer == awaited ? null : awaited;
        return outcome;
    }

    private Outcome TakeMessage(ref PacketReader packet, ReadOnlySpan<byte> bytes)
    {
        var outcome = Codec.ReadMessage(ref packet);
        if (outcome == Outcome.Accepted && bytes.TryCopyTo(message))
        {
            messageLength = bytes.Length;
        }

        return outcome;
    }

    private ReadOnlySpan<byte> Hello(bool reset) => Bare(PacketKind.Hello, 0, reset);

    private ReadOnlySpan<byte> Bare(PacketKind kind, uint number, bool flag) =>
        new PacketWriter(bare, new PacketHeader(kind, Agent.Fingerprint, Agent.Agent, number, flag)).Seal();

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
