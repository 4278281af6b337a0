using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>The rig's end of a node's serial line. It plays the sensors, and in a closed loop the actuators too.</summary>
internal sealed class SensorCable : IDisposable
{
    private readonly ISerialPort port;
    private readonly PacketCodec writer;
    private readonly byte[] frame;
    private readonly Worker listener;
    private volatile bool stopping;

    private SensorCable(ISerialPort port, string path, AgentDefinition agent, ObserverShape shape, Mailbox mailbox)
    {
        (this.port, Path, writer) = (port, path, new PacketCodec(agent, shape));
        frame = new byte[Frame.MaxLength(PacketCodec.MaxLength(shape))];
        listener = new Worker("eobs actuator", 0, () => Listen(new PacketCodec(agent, shape), new StepResult(shape), mailbox));
        listener.Start();
    }

    /// <summary>The port that the node opens.</summary>
    public string Path { get; }

    public string? Problem { get; private set; }

    /// <summary>A real port, or without one a new pseudo-terminal.</summary>
    public static SensorCable Open(SerialAddress? address, AgentDefinition agent, ObserverShape shape, Mailbox mailbox)
    {
        try
        {
            var terminal = address is null ? PseudoTerminal.Open() : null;
            return new SensorCable(terminal ?? address!.Open(), terminal?.Path ?? address!.Path, agent, shape, mailbox);
        }
        catch (IOException failure) when (address is not null)
        {
            throw new InputException($"{address.Path}: cannot be opened for agent {agent.Agent}: {failure.Message}", failure);
        }
    }

    /// <param name="step">The step.</param>
    /// <param name="sample">Its sample.</param>
    /// <param name="corruption">Negative for a sound frame, or else where, from 0 to 1, a bit of it is flipped.</param>
    public void Send(long step, Sample sample, double corruption)
    {
        var length = Frame.Encode(writer.WriteSample((uint)step, sample), frame).Length;
        if (corruption >= 0)
        {
            // The zeros at the ends are spared, since a flip there can leave the packet whole.
            var bit = (int)(corruption * 8 * (length - 2));
            frame[1 + bit / 8] ^= (byte)(1 << bit % 8);
        }

        try
        {
            port.Write(frame.AsSpan(0, length), 1000);
        }
        catch (IOException failure)
        {
            Problem = $"{Path}: {failure.Message}";
        }
    }

    public void Dispose()
    {
        stopping = true;
        listener.Join(1);
        port.Dispose();
    }

    private void Listen(PacketCodec codec, StepResult result, Mailbox mailbox)
    {
        var (splitter, block) = (StreamSplitter.ForFrames(frame.Length), new byte[4096]);
        try
        {
            while (!stopping)
            {
                ReadOnlySpan<byte> input = block.AsSpan(0, port.Read(block));
                while (splitter.Next(ref input, out var packet, out _))
                {
                    if (PacketReader.Open(packet, out var reader) == Outcome.Accepted
                        && codec.ReadCommand(ref reader, result) == Outcome.Accepted)
                    {
                        mailbox.Put(reader.Header.Step, result.Command, isCommand: true);
                    }
                }
            }
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException)
        {
            Problem = $"{Path}: {failure.Message}";
        }
    }
}
