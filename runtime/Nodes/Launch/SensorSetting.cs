using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Can;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>
/// One sensor as the user wrote it: <c>mqtt</c>, <c>mqtt:TOPIC</c>, <c>serial:PATH</c> or <c>can:INTERFACE</c>, then
/// <c>?key=value&amp;…</c>.
/// </summary>
/// <param name="Source">That text.</param>
/// <param name="Keys">Further keys, from a config file.</param>
/// <param name="Map">From a config file.</param>
internal sealed record SensorSetting(
    Setting Source, IReadOnlyDictionary<string, Setting>? Keys = null, IReadOnlyList<Mapping>? Map = null)
{
    private const int DbcMegabytes = 64;

    private static readonly string[] MqttKeys = ["name", "sensor", "timing"];
    private static readonly string[] PortKeys = ["baud", "driver"];
    private static readonly string[] SerialKeys = [.. MqttKeys, .. PortKeys, "format", "commands"];
    private static readonly string[] NmeaKeys = [.. SerialKeys, "origin", "heading", "min_quality", "y"];
    private static readonly string[] CanKeys = [.. MqttKeys, "dbc", "y", "estimate_id"];
    private static readonly string[] SlcanKeys = [.. CanKeys, .. PortKeys, "format", "bitrate"];

    public SensorOptions ToOptions(int agent)
    {
        var (address, keys) = Split(agent);
        var isSerial = address.StartsWith("serial:", StringComparison.Ordinal);
        var isSocket = address.StartsWith("can:", StringComparison.Ordinal);
        var format = isSocket ? SensorFormat.Can
            : !isSerial ? SensorFormat.Json
            : keys.GetValueOrDefault("format")?.AsChoice(
                ("frame", SensorFormat.Frame), ("csv", SensorFormat.Csv), ("nmea", SensorFormat.Nmea),
                ("slcan", SensorFormat.Can))
                ?? SensorFormat.Frame;
        Check(keys, format switch
        {
            SensorFormat.Json => MqttKeys,
            SensorFormat.Nmea => NmeaKeys,
            SensorFormat.Can => isSocket ? CanKeys : SlcanKeys,
            _ => SerialKeys,
        });
        var options = new SensorOptions
        {
            Place = Source.Place,
            Name = keys.GetValueOrDefault("name")?.Text,
            Sensor = keys.GetValueOrDefault("sensor")?.Text.Trim(),
            Serial = format == SensorFormat.Can ? Bus(address, keys) : isSerial ? Port(address, keys) : null,
            Topic = format == SensorFormat.Json ? Topic(address) : null,
            Database = keys.TryGetValue("dbc", out var files) ? Database(files) : null,
            EstimateId = keys.GetValueOrDefault("estimate_id")?.As(EstimateFrames.ParseId),
            Format = format,
            Map = [.. Map ?? [], .. keys.GetValueOrDefault("y")?.Text.Split(',')
                .Select((from, o) => new Mapping($"y.{o + 1}", from.Trim()) { Place = keys["y"].Place }) ?? []],
            Origin = keys.TryGetValue("origin", out var origin) ? Origin(origin, keys.GetValueOrDefault("heading")) : null,
            MinQuality = keys.GetValueOrDefault("min_quality")?.AsChoice(FixQualities.Choices) ?? FixQuality.Single,
            Timing = keys.GetValueOrDefault("timing")?.AsChoice(("arrival", SampleTiming.Arrival), ("stamp", SampleTiming.Stamp)),
            Commands = keys.GetValueOrDefault("commands")?.AsChoice(("true", true), ("false", false)),
        };
        return options is { Format: SensorFormat.Can, Map: [], EstimateId: null }
            ? throw Source.Error("say which signals to read, with y=SIGNAL,… or a map; or send the estimate, with estimate_id")
            : options;
    }

    /// <summary>The port of a device, which has only a baud rate and a driver.</summary>
    public static SerialAddress PortOf(Setting device, int agent) => new SensorSetting(device).ToPort(agent);

    public SerialAddress ToPort(int agent)
    {
        var (address, keys) = Split(agent);
        Check(keys, PortKeys);
        return Port(address.StartsWith("serial:", StringComparison.Ordinal) ? address : $"serial:{address}", keys);
    }

    private static void Check(Dictionary<string, Setting> keys, string[] known)
    {
        if (keys.Keys.FirstOrDefault(key => !known.Contains(key)) is { } unknown)
        {
            throw keys[unknown].Error($"unknown key; this kind of source has {string.Join(", ", known)}");
        }
    }

    private static LocalFrame Origin(Setting origin, Setting? heading) => origin.Text.Split(',') is [var latitude, var longitude]
        ? new LocalFrame(
            (origin with { Text = latitude }).AsNumber(-90, 90), (origin with { Text = longitude }).AsNumber(-180, 180),
            heading?.AsNumber(-360, 360) ?? 90)
        : throw origin.Error("give the latitude and the longitude in degrees, such as 57.7831,12.7664");

    private static CanDatabase Database(Setting files) => CanDatabase.Join(
    [
        .. files.Text.Split(',', StringSplitOptions.TrimEntries).Select(
            name => (files with { Text = name }).AsFile(path => DbcReader.Parse(SmallTextFile.Read(path, DbcMegabytes), path))),
    ]);

    private SerialAddress Bus(string address, Dictionary<string, Setting> keys)
    {
        if (address.Split(':', 2) is ["can", var name])
        {
            return name.Length > 0 ? new SocketCanAddress(name) : throw Source.Error("names no interface; write can:can0");
        }

        // An adapter at the wrong rate disturbs the whole bus, so none is assumed.
        var rate = keys.GetValueOrDefault("bitrate") ?? throw Source.Error("give the bus's bit rate, such as bitrate=500000");
        return new SlcanAddress(Port(address, keys), rate.AsChoice(SlcanAddress.BitRates));
    }

    private SerialAddress Port(string address, Dictionary<string, Setting> keys) => new(
        address["serial:".Length..] is { Length: > 0 } path
            ? path
            : throw Source.Error("names no port; write serial:/dev/ttyUSB0"),
        keys.GetValueOrDefault("baud")?.AsInteger(50, 20_000_000) ?? 115_200,
        keys.GetValueOrDefault("driver")?.AsChoice(("auto", false), ("portable", true)) ?? false);

    private string? Topic(string address) => address.Split(':', 2) switch
    {
        ["mqtt"] => null,
        ["mqtt", { Length: > 0 } topic] when topic.AsSpan().ContainsAny("+#\0") =>
            throw Source.Error("a sensor's topic cannot hold a wildcard"),
        ["mqtt", { Length: > 0 } topic] when !topic.StartsWith("//", StringComparison.Ordinal) => topic,
        _ => throw Source.Error($"'{address}' is no source; write mqtt, mqtt:TOPIC, serial:PATH or can:INTERFACE"),
    };

    private (string Address, Dictionary<string, Setting> Keys) Split(int agent)
    {
        var parts = Source.For(agent).Text.Split('?', 2, StringSplitOptions.TrimEntries);
        var keys = Keys?.ToDictionary() ?? [];
        foreach (var pair in parts.Skip(1).SelectMany(query => query.Split('&', StringSplitOptions.RemoveEmptyEntries)))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value]
                || !keys.TryAdd(key, new Setting(value, $"{Source.Place}: {key}", Source.Folder)))
            {
                throw Source.Error($"'{pair}' must be KEY=VALUE, and each key may stand once");
            }
        }

        return (parts[0], keys);
    }
}
