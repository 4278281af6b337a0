using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Observers;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>The rig's end of a node's serial line. It plays the sensors, and in a closed loop the actuators too.</summary>
internal sealed class SensorCable : IDisposable
{
    private readonly ISerialPort port;
    private readonly byte[] frame;
    private readonly Worker listener;
    private volatile bool stopping;

    private SensorCable(ISerialPort port, string path, IAgentWire wire, Mailbox mailbox)
    {
        this.port = port;
        Path = path;
        frame = new byte[Frame.MaxLength(wire.MaxPacketLength)];
        listener = new Worker("eobs actuator", 0, () => Listen(wire.Agent, mailbox));
        listener.Start();
    }

    /// <summary>The port that the node opens.</summary>
    public string Path { get; }

    public string? Problem { get; private set; }

    /// <summary>A real port, or without one a new pseudo-terminal.</summary>
    public static SensorCable Open(SerialAddress? address, IAgentWire wire, Mailbox mailbox)
    {
        try
        {
            var terminal = address is null ? PseudoTerminal.Open() : null;
            return new SensorCable(terminal ?? address!.Open(), terminal?.Path ?? address!.Path, wire, mailbox);
        }
        catch (IOException failure) when (address is not null)
        {
            throw new InputException(
                $"{address.Path}: cannot be opened for agent {wire.Agent.Agent}: {failure.Message}", failure);
        }
    }

    /// <param name="packet">A step's samples.</param>
    /// <param name="corruption">Negative for a sound frame, or else where, from 0 to 1, a bit of it is flipped.</param>
    public void Send(ReadOnlySpan<byte> packet, double corruption)
    {
        var length = Frame.Encode(packet, frame).Length;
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

    private void Listen(AgentDefinition agent, Mailbox mailbox)
    {
        var result = new StepResult(new ObserverShape(agent.States.Count, 0, agent.Inputs.Count, 0, 0));
        var (splitter, block) = (StreamSplitter.ForFrames(frame.Length), new byte[4096]);
        try
        {
            while (!stopping)
            {
                ReadOnlySpan<byte> input = block.AsSpan(0, port.Read(block));
                while (splitter.Next(ref input, out var packet, out _))
                {
                    if (PacketReader.Open(packet, out var reader) == Outcome.Accepted
                        && CommandPacket.Read(ref reader, agent, result) == Outcome.Accepted)
                    {
                        mailbox.PutCommand(reader.Header.Step, result.Command);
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
