using System.Text.Json;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>A node's config file: JSON with comments, whose keys are the flags' and a list of sensors.</summary>
internal sealed class ConfigFile
{
    private const int Version = 1;

    private readonly string path;

    /// <exception cref="NodeSetupException">It cannot be read, or has a key or value of the wrong kind.</exception>
    public ConfigFile(string path)
    {
        this.path = path;
        foreach (var (key, value) in Members(ConfigValue.Parse(SmallTextFile.Read(path), path), "the file"))
        {
            if (key == "sensors")
            {
                Sensors = value is { Kind: JsonTokenType.StartArray, Children.Count: > 0 }
                    ? [.. value.Children.Select((sensor, index) => Sensor(sensor, $"sensors[{index + 1}]"))]
                    : throw Error(value, key, "must be a list of at least one sensor");
            }
            else if (key == "version" && Scalar(value, key).AsNumber() != Version)
            {
                throw Error(value, key, $"this program reads version {Version} only");
            }
            else if (key is not ("version" or "$schema"))
            {
                Settings[Flag(value)] = Scalar(value, key);
            }
        }
    }

    public Dictionary<NodeFlag, Setting> Settings { get; } = [];

    public IReadOnlyList<SensorSetting> Sensors { get; } = [];

    private NodeFlag Flag(ConfigValue value)
    {
        var known = NodeFlags.All.Except([NodeFlags.Config, NodeFlags.Sensor]).ToList();
        return known.Find(flag => flag.Key == value.Key) ?? throw Error(value, value.Key, value.Key == "password"
            ? "a password does not belong in this file; name a password_file"
            : $"unknown key; the keys are version, {string.Join(", ", known.Select(flag => flag.Key))} and sensors");
    }

    private SensorSetting Sensor(ConfigValue sensor, string name)
    {
        if (sensor.Kind == JsonTokenType.String)
        {
            return new SensorSetting(Scalar(sensor, name));
        }

        var members = Members(sensor, name);
        if (!members.Remove("source", out var source))
        {
            throw Error(sensor, name, "has no source");
        }

        return new SensorSetting(
            Scalar(source, $"{name}.source"),
            Map: members.Remove("map", out var map)
                ? [.. Members(map, $"{name}.map").Values.Select(entry => Mapping(entry, $"{name}.map.{entry.Key}"))]
                : null,
            Keys: members.ToDictionary(member => member.Key, member => Scalar(member.Value, $"{name}.{member.Key}")));
    }

    private Mapping Mapping(ConfigValue entry, string name)
    {
        if (entry.Kind != JsonTokenType.StartObject)
        {
            return new Mapping(entry.Key, Scalar(entry, name).Text) { Place = PlaceOf(entry, name) };
        }

        var members = Members(entry, name);
        var from = Take("from") ?? throw Error(entry, name, "has no 'from'");
        var mapping = new Mapping(entry.Key, from.Text, Take("scale")?.AsNumber() ?? 1, Take("offset")?.AsNumber() ?? 0);
        return members.Values.FirstOrDefault() is { } unknown
            ? throw Error(unknown, $"{name}.{unknown.Key}", "unknown key; the keys are from, scale and offset")
            : mapping with { Place = PlaceOf(entry, name) };

        Setting? Take(string key) => members.Remove(key, out var member) ? Scalar(member, $"{name}.{key}") : null;
    }

    /// <summary>A list of plain values reads as it does on the command line, with commas between them.</summary>
    private Setting Scalar(ConfigValue value, string name)
    {
        var text = value.Kind switch
        {
            JsonTokenType.StartArray => string.Join(',', value.Children.Select(item => Scalar(item, name).Text)),
            JsonTokenType.StartObject or JsonTokenType.Null => throw Error(value, name, "must be a number or a text"),
            _ => value.Text,
        };
        return new Setting(text, PlaceOf(value, name), Path.GetDirectoryName(path) ?? "");
    }

    private Dictionary<string, ConfigValue> Members(ConfigValue value, string name)
    {
        if (value.Kind != JsonTokenType.StartObject)
        {
            throw Error(value, name, "must be an object, { … }");
        }

        var members = new Dictionary<string, ConfigValue>();
        foreach (var member in value.Children)
        {
            if (!members.TryAdd(member.Key, member))
            {
                throw Error(member, name, $"has '{member.Key}' twice");
            }
        }

        return members;
    }

    private string PlaceOf(ConfigValue value, string name) => $"{path}:{value.Line}: {name}";

    private NodeSetupException Error(ConfigValue value, string name, string cause) => new($"{PlaceOf(value, name)}: {cause}");
}
