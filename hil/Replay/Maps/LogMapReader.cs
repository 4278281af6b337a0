using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Reads a log map's file, and checks it against a spec.</summary>
internal static class LogMapReader
{
    public const int FormatVersion = 1;

    private static readonly string[] Tables = ["sensor", "input", "truth", "samples"];

    /// <summary>The keys of each kind of table, with "" for the top of the file.</summary>
    public static IReadOnlyDictionary<string, string[]> Keys { get; } = new Dictionary<string, string[]>
    {
        [""] = ["format", "start_std", "whole_truth", "landmarks", "lookup", .. Tables, .. FileSettings.Keys, "missing"],
        ["sensor"] = [.. FeedReader.Keys, .. FeedReader.SensorKeys, "arrival"],
        ["input"] = [.. FeedReader.Keys, "arrival"],
        ["truth"] = FeedReader.Keys,
        ["samples"] = ["file", "time", "time_unit", "time_offset", "sheet", "skip_unreadable"],
        ["landmarks"] = MappedLandmarks.Keys,
        ["lookup"] = Lookups.Keys,
    };

    /// <param name="path">The map.</param>
    /// <param name="spec">The fleet that it feeds.</param>
    /// <param name="options">Its logs are the folder of the map's files, or the files of the tables that name none.</param>
    public static LogMap Load(string path, KalmanSpec spec, ReplayOptions options)
    {
        var root = Section.Load(path);
        root.FormatVersion("log-map", FormatVersion);
        if (root["agent"]?.Node.Value is OrderedDictionary<string, Node>)
        {
            throw new InputException($"{path}: is a spec, but a log map is needed here");
        }

        root.Allow(Keys[""]);
        var isFolder = options.Logs is [var only] && Directory.Exists(only);
        if (options.Logs is [var given] && !isFolder && !File.Exists(given) && !AgentPattern.HasNumber(given))
        {
            throw new InputException($"{given}: no such file or folder");
        }

        var folder = isFolder ? options.Logs[0] : Path.GetDirectoryName(path) ?? "";
        List<string> otherFiles = [path];
        if (root["landmarks"]?.AsSection().Allow(Keys["landmarks"]) is { } landmarks)
        {
            otherFiles.Add(FileSettings.PathIn(folder, landmarks.Required("file").AsText()));
            spec = MappedLandmarks.AddTo(spec, landmarks, otherFiles[^1]);
        }

        var lookups = new Lookups(root.Table("lookup"), folder);
        var files = new FileSettings(root, folder, lookups, isFolder ? options with { Logs = [] } : options, spec.Graph.Agents);
        var reader = new FeedReader(spec, files, lookups);
        var map = new LogMap
        {
            Name = options.Logs.Count > 0 ? Path.TrimEndingDirectorySeparator(options.Logs[0]) : path,
            Spec = spec,
            Feeds =
            [
                .. TablesOf(root, "input").SelectMany(table => reader.Read(table, IKalmanObserver.InputSensor)),
                .. TablesOf(root, "sensor").SelectMany(table => reader.Read(table, SensorOf(table, spec))),
                .. TablesOf(root, "truth").SelectMany(table => reader.Read(table, Feed.Truth)),
            ],
            SampleTables =
            [
                .. TablesOf(root, "samples")
                    .SelectMany(table => Enumerable.Range(1, spec.Graph.Agents).Select(agent => files.Of(table, agent)))
                    .Distinct(),
            ],
            StartStd = root["start_std"] is { } start ? StartStd(start, spec.States.Count) : null,
            NeedsWholeTruth = root["whole_truth"]?.AsBool() ?? false,
            OtherFiles = [.. otherFiles, .. lookups.Paths],
        };
        if (map.SampleTables.Count == 0 && !map.Feeds.Any(feed => feed.Sensor >= 0))
        {
            throw root.Error("feeds no sensor; add a [[sensor]] table with its name, file and columns");
        }

        if (!isFolder && options.Logs.Count > 0 && !files.HasUsedLogs)
        {
            throw new InputException(
                $"{options.Logs[0]}: is not a folder; every table of {path} names its file, so give the folder that holds them");
        }

        return map.StartStd is not null && !map.HasTruth
            ? throw root.Required("start_std").Error("starts the observers at the truth, but there is no [[truth]] table")
            : map;
    }

    private static IEnumerable<Section> TablesOf(Section root, string key) =>
        root[key]?.AsList().Select(entry => entry.AsSection().Allow(Keys[key])) ?? [];

    private static double[] StartStd(Entry entry, int states) =>
        entry.AsNumbers(states) is var std && std.All(value => value >= 0) ? std : throw entry.Error("cannot be negative");

    private static int SensorOf(Section table, KalmanSpec spec)
    {
        string[] names = [.. spec.Sensors.Select(sensor => sensor.Name)];
        if (table["name"] is null && names.Length == 1)
        {
            return 0;
        }

        var name = table["name"] ?? throw table.Error($"sensor.name is missing; the sensors are {string.Join(", ", names)}");
        return Names.Find(names, name.AsText()) is >= 0 and var index
            ? index
            : throw name.Error($"is {name.Describe()}, which is no sensor of the spec; {Names.Advice(name.AsText(), names)}");
    }
}
