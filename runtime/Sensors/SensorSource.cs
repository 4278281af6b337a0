using System.Globalization;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>One running source: its port or topic, its parser, and the way back for commands.</summary>
internal sealed class SensorSource : ISerialReceiver
{
    private const int MaxLineLength = 4096;

    private readonly AgentDefinition agent;
    private readonly SampleParser parser;
    private readonly byte[]? commandPacket;
    private readonly byte[]? commandLine;

    /// <exception cref="NodeSetupException">The options do not fit the design.</exception>
    public SensorSource(
        SensorOptions options, SampleTiming timing, bool isClock, AgentDefinition agent, ISampleLayout layout,
        TimeProvider wallClock, int realTimePriority)
    {
        this.agent = agent;
        Topic = options.Serial is null ? options.Topic ?? new Topics(agent.DesignName, agent.Agent).Sensor : null;
        Name = options.Name ?? options.Serial?.Path ?? options.Topic ?? "mqtt";
        Timing = timing;
        try
        {
            parser = CreateParser(options, layout, isClock, wallClock);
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
                commandPacket = isFramed ? new byte[CommandPacket.MaxLength(agent.Inputs.Count)] : null;
                commandLine = isFramed ? null : new byte[32 * (agent.Inputs.Count + 2)];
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

    /// <summary>Is shown each line, packet or payload, sound or not.</summary>
    public Action<ReadOnlySpan<byte>>? Tap { get; set; }

    /// <summary>When the last sample came; NaN before the first.</summary>
    public double LastHeard { get; private set; } = double.NaN;

    /// <summary>The <see cref="TimedSample.Channels"/> that this source has given so far.</summary>
    public uint Channels { get; private set; }

    /// <summary>Has each sample handed on, with the time of its arrival on <see cref="Monotonic"/>.</summary>
    public void Feed(Action<TimedSample, double> offer) => parser.Deliver = sample =>
    {
        LastHeard = Monotonic.Now;
        Channels |= sample.Channels;
        offer(sample, LastHeard);
    };

    public void Receive(ReadOnlySpan<byte> piece)
    {
        Tap?.Invoke(piece);
        parser.Receive(piece);
    }

    public void Opened() => parser.Opened();

    public void Idle() => parser.Idle();

    /// <summary>Answers in the port's own format, without waiting: a frame, or the line <c>time,u…,valid</c>.</summary>
    public void SendCommand(long step, StepResult result)
    {
        if (commandPacket is not null)
        {
            Line!.WriteFrame(CommandPacket.Write(commandPacket, agent, (uint)step, result));
        }
        else if (commandLine is not null)
        {
            var length = Append(JsonPayloads.TimeOf(step, agent.SampleTime), 0);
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

    private SampleParser CreateParser(SensorOptions options, ISampleLayout layout, bool isClock, TimeProvider wallClock)
    {
        var map = options.Map.Count > 0 ? new SampleMap(options.Map, layout) : null;
        if (isClock && (Timing == SampleTiming.Arrival || (map is { TimeMapping: < 0 } && options.Format != SensorFormat.Nmea)))
        {
            throw new NodeSetupException("under the sensor clock the first sensor tells the time, so its samples must carry one");
        }

        // An observer that uses a fix at its own time loses nothing by waiting for the fix's accuracy.
        var delivery =
            layout.UsesStamps ? NmeaDelivery.WhenSent : isClock ? NmeaDelivery.WhenComplete : NmeaDelivery.EachSentence;
        return options.Format switch
        {
            SensorFormat.Json => map is null ? layout.CreateJsonParser() : new MappedJsonParser(layout, map),
            SensorFormat.Csv => new CsvParser(layout, map),
            SensorFormat.Nmea => new NmeaParser(
                layout, new SampleMap(layout.NmeaMap(options.Map), layout), options.Origin, wallClock, delivery,
                options.MinQuality),
            _ => map is null
                ? layout.CreateFrameParser()
                : throw new NodeSetupException("frames name their own values, and take no map"),
        };
    }
}
