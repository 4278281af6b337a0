using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay.Maps;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>The sensors whose times in a log are those at which their samples arrived, as <c>--latency</c> names them.</summary>
internal sealed class LateSensors(KalmanSpec spec, IEnumerable<string> names)
{
    public IReadOnlyList<int> Indices { get; } = [.. names.SelectMany(name => Find(spec, name)).Distinct().Order()];

    /// <summary>For each sensor of a spec of the same shape, how long before its time in the log a sample was taken.</summary>
    public double[] LatenciesIn(KalmanSpec varied) =>
        [.. varied.Sensors.Select((sensor, index) => Indices.Contains(index) ? sensor.Latency : 0)];

    private static List<int> Find(KalmanSpec spec, string typed)
    {
        string[] names = [.. spec.Sensors.Select(sensor => sensor.Name)];
        var index = Names.Find(names, typed);
        if (index < 0 && typed != "all")
        {
            throw new InputException($"--latency '{typed}' is no sensor of {spec.Source}; {Names.Advice(typed, names)}");
        }

        var found = index >= 0 ? [index] : Enumerable.Range(0, names.Length);
        return found.Where(sensor => !spec.Sensors[sensor].IsFromMatrices).ToList() is [_, ..] sensors
            ? sensors
            : throw new InputException($"--latency '{typed}': only a [[sensor]] table has a latency, and agent.C has none");
    }
}
