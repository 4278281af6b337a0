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
        using var document = Parse(SmallTextFile.Read(path));
        foreach (var (key, value) in Members(document.RootElement, "the file"))
        {
            if (key == "sensors")
            {
                Sensors = value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0
                    ? [.. value.EnumerateArray().Select((sensor, index) => Sensor(sensor, $"sensors[{index + 1}]"))]
                    : throw Error(key, "must be a list of at least one sensor");
            }
            else if (key == "version")
            {
                _ = Scalar(value, key).AsNumber() == Version ? 0 : throw Error(key, $"this program reads version {Version} only");
            }
            else if (key != "$schema")
            {
                Settings[Flag(key)] = Scalar(value, key);
            }
        }
    }

    public Dictionary<NodeFlag, Setting> Settings { get; } = [];

    public IReadOnlyList<SensorSetting> Sensors { get; } = [];

    private NodeFlag Flag(string key)
    {
        var known = NodeFlags.All.Except([NodeFlags.Config, NodeFlags.Sensor]).ToList();
        return known.Find(flag => flag.Key == key) ?? throw Error(key, key == "password"
            ? "a password does not belong in this file; name a password_file"
            : $"unknown key; the keys are version, {string.Join(", ", known.Select(flag => flag.Key))} and sensors");
    }

    private JsonDocument Parse(string text)
    {
        try
        {
            return JsonDocument.Parse(
                text, new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        }
        catch (JsonException failure)
        {
            throw new NodeSetupException(
                $"{path}:{failure.LineNumber + 1}: is not JSON: {failure.Message.Split(" LineNumber:")[0]}", failure);
        }
    }

    private SensorSetting Sensor(JsonElement sensor, string place)
    {
        if (sensor.ValueKind == JsonValueKind.String)
        {
            return new SensorSetting(Scalar(sensor, place));
        }

        var members = Members(sensor, place);
        return new SensorSetting(
            members.Remove("source", out var source) ? Scalar(source, $"{place}.source") : throw Error(place, "has no source"),
            Map: members.Remove("map", out var map)
                ? [.. Members(map, $"{place}.map").Select(entry => Mapping(entry.Key, entry.Value, $"{place}.map.{entry.Key}"))]
                : null,
            Keys: members.ToDictionary(member => member.Key, member => Scalar(member.Value, $"{place}.{member.Key}")));
    }

    private Mapping Mapping(string target, JsonElement value, string place)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            return new Mapping(target, Scalar(value, place).Text);
        }

        var members = Members(value, place);
        var mapping = new Mapping(
            target, Take("from")?.Text ?? throw Error(place, "has no 'from'"), Take("scale")?.AsNumber() ?? 1,
            Take("offset")?.AsNumber() ?? 0);
        return members.Count == 0
            ? mapping
            : throw Error($"{place}.{members.Keys.First()}", "unknown key; the keys are from, scale and offset");

        Setting? Take(string key) => members.Remove(key, out var member) ? Scalar(member, $"{place}.{key}") : null;
    }

    /// <summary>A list of plain values reads as it does on the command line, with commas between them.</summary>
    private Setting Scalar(JsonElement value, string place) => new(
        value.ValueKind switch
        {
            JsonValueKind.String => Decoded(value.GetString, place),
            JsonValueKind.Array => string.Join(',', value.EnumerateArray().Select(item => Scalar(item, place).Text)),
            JsonValueKind.Object or JsonValueKind.Null => throw Error(place, "must be a number or a text"),
            _ => value.GetRawText(),
        },
        $"{path}: {place}",
        Path.GetDirectoryName(path) ?? "");

    private Dictionary<string, JsonElement> Members(JsonElement value, string place)
    {
        var members = new Dictionary<string, JsonElement>();
        foreach (var member in value.ValueKind == JsonValueKind.Object
            ? value.EnumerateObject()
            : throw Error(place, "must be an object, { … }"))
        {
            if (!members.TryAdd(Decoded(() => member.Name, place), member.Value))
            {
                throw Error(place, $"has '{member.Name}' twice");
            }
        }

        return members;
    }

    private string Decoded(Func<string?> read, string place)
    {
        try
        {
            return read()!;
        }
        catch (InvalidOperationException)
        {
            throw Error(place, @"has a \u escape that is no character");
        }
    }

    private NodeSetupException Error(string place, string cause) => new($"{path}: {place}: {cause}");
}
