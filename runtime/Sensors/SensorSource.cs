using System.Globalization;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>One running source: its port or topic, its parser, and the way back for commands.</summary>
internal sealed class SensorSource : ISerialReceiver
{
    private const int MaxLineLength = 4096;

    private readonly int index;
    private readonly SampleParser parser;
    private readonly PacketCodec? commandFrames;
    private readonly byte[]? commandLine;
    private readonly double sampleTime;

    /// <exception cref="NodeSetupException">The options do not fit the design.</exception>
    public SensorSource(
        int index, SensorOptions options, AgentDefinition agent, ObserverShape shape, ClockKind clock, TimeProvider wallClock,
        int realTimePriority)
    {
        (this.index, sampleTime) = (index, agent.SampleTime);
        Topic = options.Serial is null ? options.Topic ?? new Topics(agent.DesignName, agent.Agent).Sensor : null;
        Name = options.Name ?? options.Serial?.Path ?? options.Topic ?? "mqtt";
        Timing = options.Timing ?? (clock == ClockKind.Sensor ? SampleTiming.Stamp : SampleTiming.Arrival);
        try
        {
            parser = CreateParser(options, agent, shape, isClock: index == 0 && clock == ClockKind.Sensor, wallClock);
        }
        catch (NodeSetupException failure)
        {
            throw new NodeSetupException($"sensor {Name}: {failure.Message}", failure);
        }

        if (options.Serial is { } address)
        {
            var isFramed = options.Format == SensorFormat.Frame;
            var splitter = isFramed ? StreamSplitter.ForFrames() : StreamSplitter.ForLines(MaxLineLength);
            Line = new SerialLine(address, splitter, this, realTimePriority);
            if (options.Commands ?? (options.Format != SensorFormat.Nmea && options.Map.Count == 0))
            {
                commandFrames = isFramed ? new PacketCodec(agent, shape) : null;
                commandLine = isFramed ? null : new byte[32 * (shape.Inputs + 2)];
            }
        }
    }

    public string Name { get; }

    /// <summary>Null for a serial source.</summary>
    public string? Topic { get; }

    /// <summary>Null for an MQTT source.</summary>
    public SerialLine? Line { get; }

    public SampleTiming Timing { get; }

    public Counters Counters => parser.Counters;

    public RecordingWriter? Recording { get; set; }

    /// <summary>When the last sample came; NaN before the first.</summary>
    public double LastHeard { get; private set; } = double.NaN;

    /// <summary>Bit o is set once this source has given output o.</summary>
    public uint Outputs { get; private set; }

    public void Feed(StepClock clock) => parser.Deliver = sample =>
    {
        LastHeard = Monotonic.Now;
        for (var output = 0; output < sample.Y.Length; output++)
        {
            Outputs |= double.IsFinite(sample.Y[output]) ? 1u << output : 0;
        }

        clock.Offer(index, sample, LastHeard);
    };

    public void Receive(ReadOnlySpan<byte> piece)
    {
        Recording?.Received(RecordKind.Sensor, index, piece);
        parser.Receive(piece);
    }

    public void Opened() => parser.Opened();

    public void Idle() => parser.Idle();

    /// <summary>Answers in the port's own format, without waiting: a frame, or the line <c>time,u…,valid</c>.</summary>
    public void SendCommand(long step, StepResult result)
    {
        if (commandFrames is not null)
        {
            Line!.WriteFrame(commandFrames.WriteCommand((uint)step, result));
        }
        else if (commandLine is not null)
        {
            var length = Append(JsonPayloads.TimeOf(step, sampleTime), 0);
            foreach (var value in result.Command)
            {
                length = Append(value, length);
            }

            (result.CommandIsValid ? "1\n"u8 : "0\n"u8).CopyTo(commandLine.AsSpan(length));
            Line!.Write(commandLine.AsSpan(0, length + 2));
        }
    }

    private int Append(double value, int length)
    {
        value.TryFormat(commandLine.AsSpan(length), out var written, provider: CultureInfo.InvariantCulture);
        commandLine![length + written] = (byte)',';
        return length + written + 1;
    }

    private SampleParser CreateParser(
        SensorOptions options, AgentDefinition agent, ObserverShape shape, bool isClock, TimeProvider wallClock)
    {
        var map = options.Map.Count > 0 ? new SampleMap(options.Map, agent) : null;
        if (isClock && (Timing == SampleTiming.Arrival || (map is { TimeMapping: < 0 } && options.Format != SensorFormat.Nmea)))
        {
            throw new NodeSetupException("under the sensor clock the first sensor tells the time, so its samples must carry one");
        }

        return options.Format switch
        {
            SensorFormat.Json => new JsonParser(agent, shape, map),
            SensorFormat.Csv => new CsvParser(shape, map),
            SensorFormat.Nmea => new NmeaParser(
                shape, map ?? new SampleMap(NmeaParser.DefaultMap(agent.Outputs), agent), options.Origin, wallClock, isClock),
            _ => map is null
                ? new FrameParser(agent, shape)
                : throw new NodeSetupException("frames name their own values, and take no map"),
        };
    }
}
