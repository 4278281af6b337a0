using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Sensors.Can;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Sensors;

internal enum SensorFormat
{
    Json,
    Frame,
    Csv,
    Nmea,
    Can,
}

/// <summary>target = scale × field + offset.</summary>
/// <param name="Target">Such as <c>time</c>, <c>y.position</c>, <c>u.1</c> or <c>z.3.position</c>.</param>
/// <param name="From">A CSV column's number, a JSON key, an NMEA quantity or a CAN signal.</param>
/// <param name="Scale">The factor.</param>
/// <param name="Offset">Added after scaling.</param>
internal sealed record Mapping(string Target, string From, double Scale = 1, double Offset = 0)
{
    /// <summary>Where the user wrote it, for messages.</summary>
    public string? Place { get; init; }

    public NodeSetupException Error(string cause) => NodeSetupException.At(Place, cause);
}

/// <summary>One source of samples: a serial port, or else an MQTT topic.</summary>
internal sealed record SensorOptions
{
    /// <summary>JSON on the agent's own <c>sensor</c> topic.</summary>
    public static SensorOptions Mqtt { get; } = new();

    /// <summary>Where the user wrote it, for messages.</summary>
    public string? Place { get; init; }

    /// <summary>For the status; null for the port's path or the topic.</summary>
    public string? Name { get; init; }

    /// <summary>The sensor of a Kalman design that it feeds, where its samples do not say.</summary>
    public string? Sensor { get; init; }

    public SerialAddress? Serial { get; init; }

    /// <summary>Null for the agent's own <c>sensor</c> topic.</summary>
    public string? Topic { get; init; }

    public SensorFormat Format { get; init; }

    /// <summary>Empty for the format's own layout.</summary>
    public IReadOnlyList<Mapping> Map { get; init; } = [];

    /// <summary>Where NMEA positions are measured from.</summary>
    public LocalFrame? Origin { get; init; }

    /// <summary>The worst NMEA fix that is used.</summary>
    public FixQuality MinQuality { get; init; } = FixQuality.Single;

    /// <summary>Describes the signals of a CAN bus.</summary>
    public CanDatabase? Database { get; init; }

    /// <summary>The identifier of agent 1's first frame, if the estimate is sent on this CAN bus.</summary>
    public CanId? EstimateId { get; init; }

    /// <summary>Null for the stamp, but for fixed gains under the system clock, which go by arrival.</summary>
    public SampleTiming? Timing { get; init; }

    /// <summary>Whether commands are written to the port; null for frames and for CSV without a map.</summary>
    public bool? Commands { get; init; }

    public static SensorOptions Frames(SerialAddress port) => new() { Serial = port, Format = SensorFormat.Frame };
}
