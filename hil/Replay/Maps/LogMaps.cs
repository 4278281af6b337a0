using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Finds the map that a command's arguments stand for.</summary>
internal static class LogMaps
{
    public static LogMap Of(KalmanSpec spec, ReplayOptions options)
    {
        var map = options.MapFile is { } path ? FromFile(path, spec, options) : FlagMap.Of(spec, options);
        if (options.StartStd is not { } std)
        {
            return map;
        }

        if (!map.HasTruth)
        {
            throw new InputException("--start-std starts the observers at the truth, but no truth is given");
        }

        if (std.Any(value => value < 0))
        {
            throw new InputException("--start-std cannot be negative");
        }

        var states = spec.States.Count;
        return std.Count == 1 || std.Count == states
            ? map with { StartStd = [.. Enumerable.Range(0, states).Select(state => std[state % std.Count])] }
            : throw new InputException($"--start-std lists {std.Count} values; give one, or one for each of the {states} states");
    }

    private static LogMap FromFile(string path, KalmanSpec spec, ReplayOptions options)
    {
        var namesColumns = options.NamesSensorColumns || options.Inputs.Count + options.Truth.Count + options.Std.Count > 0;
        return namesColumns || options.IdColumn is not null
            ? throw new InputException($"{path}: a log map names the columns itself; leave out --output and the flags like it")
            : LogMapReader.Load(path, spec, options.Map is null ? options with { Logs = [] } : options);
    }
}
