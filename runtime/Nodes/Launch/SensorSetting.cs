using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>
/// One sensor as the user wrote it: <c>mqtt</c>, <c>mqtt:TOPIC</c> or <c>serial:PATH</c>, then <c>?key=value&amp;…</c>.
/// </summary>
/// <param name="Source">That text.</param>
/// <param name="Keys">Further keys, from a config file.</param>
/// <param name="Map">From a config file.</param>
internal sealed record SensorSetting(
    Setting Source, IReadOnlyDictionary<string, Setting>? Keys = null, IReadOnlyList<Mapping>? Map = null)
{
    private static readonly string[] MqttKeys = ["name", "sensor", "timing"];
    private static readonly string[] PortKeys = ["baud", "driver"];
    private static readonly string[] SerialKeys = [.. MqttKeys, .. PortKeys, "format", "commands"];
    private static readonly string[] NmeaKeys = [.. SerialKeys, "origin", "heading", "min_quality", "y"];

    public SensorOptions ToOptions(int agent)
    {
        var (address, keys) = Split(agent);
        var isSerial = address.StartsWith("serial:", StringComparison.Ordinal);
        var format = !isSerial ? SensorFormat.Json
            : keys.GetValueOrDefault("format")?.AsChoice(
                ("frame", SensorFormat.Frame), ("csv", SensorFormat.Csv), ("nmea", SensorFormat.Nmea))
                ?? SensorFormat.Frame;
        var options = new SensorOptions
        {
            Place = Source.Place,
            Name = keys.GetValueOrDefault("name")?.Text,
            Sensor = keys.GetValueOrDefault("sensor")?.Text.Trim(),
            Serial = isSerial ? Port(address, keys) : null,
            Topic = isSerial ? null : Topic(address),
            Format = format,
            Map = [.. Map ?? [], .. keys.GetValueOrDefault("y")?.Text.Split(',')
                .Select((from, o) => new Mapping($"y.{o + 1}", from.Trim()) { Place = keys["y"].Place }) ?? []],
            Origin = keys.TryGetValue("origin", out var origin) ? Origin(origin, keys.GetValueOrDefault("heading")) : null,
            MinQuality = keys.GetValueOrDefault("min_quality")?.AsChoice(FixQualities.Choices) ?? FixQuality.Single,
            Timing = keys.GetValueOrDefault("timing")?.AsChoice(("arrival", SampleTiming.Arrival), ("stamp", SampleTiming.Stamp)),
            Commands = keys.GetValueOrDefault("commands")?.AsChoice(("true", true), ("false", false)),
        };
        Check(keys, format switch { SensorFormat.Json => MqttKeys, SensorFormat.Nmea => NmeaKeys, _ => SerialKeys });
        return options;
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
        _ => throw Source.Error($"'{address}' is no source; write mqtt, mqtt:TOPIC or serial:PATH"),
    };

    private (string Address, Dictionary<string, Setting> Keys) Split(int agent)
    {
        var parts = Source.For(agent).Text.Split('?', 2, StringSplitOptions.TrimEntries);
        var keys = Keys?.ToDictionary() ?? [];
        foreach (var pair in parts.Skip(1).SelectMany(query => query.Split('&', StringSplitOptions.RemoveEmptyEntries)))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value]
                || !keys.TryAdd(key, new Setting(value, $"{Source.Place}: {key}")))
            {
                throw Source.Error($"'{pair}' must be KEY=VALUE, and each key may stand once");
            }
        }

        return (parts[0], keys);
    }
}
