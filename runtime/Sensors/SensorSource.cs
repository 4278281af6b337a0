using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors.Can;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>One running source: its port or topic, its parser, and the way back for commands.</summary>
internal sealed class SensorSource : ISerialReceiver
{
    private const int MaxLineLength = 4096;

    private readonly SampleParser parser;
    private bool isRetained;

    /// <exception cref="NodeSetupException">The options do not fit the design.</exception>
    public SensorSource(
        SensorOptions options, SampleTiming timing, bool isClock, AgentDefinition agent, ISampleLayout layout,
        TimeProvider wallClock, int realTimePriority, bool isLockstep = false)
    {
        Topic = options.Serial is null ? options.Topic ?? new Topics(agent.DesignName, agent.Agent).Sensor : null;
        Name = options.Name ?? options.Serial?.Path ?? options.Topic ?? "mqtt";
        Timing = timing;
        Missed = timing == SampleTiming.Stamp && !isClock && !layout.UsesStamps ? new MissedSteps() : null;
        EstimateFrames? frames;
        try
        {
            parser = CreateParser(options, layout, isClock, wallClock);
            frames = options.EstimateId is { } first ? new EstimateFrames(first, agent.Agent, agent.States.Count) : null;
        }
        catch (NodeSetupException failure) when (!failure.HasPlace)
        {
            throw NodeSetupException.At(options.Place, $"sensor {Name}: {failure.Message}");
        }

        if (options.Serial is { } address)
        {
            var isFramed = options.Format == SensorFormat.Frame;
            var splitter = isFramed ? StreamSplitter.ForFrames() : StreamSplitter.ForLines(MaxLineLength);
            Line = new SerialLine(address, splitter, this, realTimePriority);
            if (options.Commands ?? (options.Format is SensorFormat.Frame or SensorFormat.Csv && options.Map.Count == 0))
            {
                Commands = new CommandOutlet(Line, isFramed, agent, isLockstep, realTimePriority);
            }

            Estimates = frames is null ? null : new EstimateOutlet(Line, frames, agent, isLockstep, realTimePriority);
        }
    }

    public string Name { get; }

    /// <summary>Null for a serial source.</summary>
    public string? Topic { get; }

    /// <summary>Null for an MQTT source.</summary>
    public SerialLine? Line { get; }

    /// <summary>Null for a source that is sent no commands.</summary>
    public CommandOutlet? Commands { get; }

    /// <summary>Null but for a CAN bus on which the estimate is sent.</summary>
    public EstimateOutlet? Estimates { get; }

    public SampleTiming Timing { get; }

    /// <summary>Null where no sample can miss its step, or where the observer tells of late samples itself.</summary>
    public MissedSteps? Missed { get; }

    /// <summary>Why what it sends gives no samples, where its format can tell.</summary>
    public string? FormatProblem => parser.Problem;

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
        if (isRetained && !double.IsFinite(sample.Time))
        {
            Counters.Count(Outcome.Stale);
            return;
        }

        LastHeard = Monotonic.Now;
        Channels |= sample.Channels;
        offer(sample, LastHeard);
    };

    public void Receive(ReadOnlySpan<byte> piece)
    {
        Tap?.Invoke(piece);
        parser.Receive(piece);
    }

    /// <summary>Takes a message that the broker has kept. It may be of any age, and only a stamp can tell.</summary>
    public void ReceiveRetained(ReadOnlySpan<byte> payload)
    {
        if (Timing == SampleTiming.Arrival)
        {
            Counters.Count(Outcome.Stale);
            return;
        }

        isRetained = true;
        Receive(payload);
        isRetained = false;
    }

    public void Opened() => parser.Opened();

    public void Idle() => parser.Idle();

    public void SendCommand(long step, StepResult result) => Commands?.Send(step, result);

    private SampleParser CreateParser(SensorOptions options, ISampleLayout layout, bool isClock, TimeProvider wallClock)
    {
        var map = options.Map.Count > 0 ? new SampleMap(options.Map, layout) : null;
        var lacksTime =
            map is null ? options.Format == SensorFormat.Can : map.TimeMapping < 0 && options.Format != SensorFormat.Nmea;
        if (isClock && (Timing == SampleTiming.Arrival || lacksTime))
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
            SensorFormat.Can => new CanParser(layout, map, options.Database),
            SensorFormat.Nmea => new NmeaParser(
                layout, new SampleMap(layout.NmeaMap(options.Map), layout), options.Origin, wallClock, delivery,
                options.MinQuality),
            _ => map is null
                ? layout.CreateFrameParser()
                : throw new NodeSetupException("frames name their own values, and take no map"),
        };
    }
}
