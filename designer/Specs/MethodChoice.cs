using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Which observer a spec asks for, and the keys that only one of the two can honour.</summary>
internal static class MethodChoice
{
    public const string Kalman = "kalman";

    /// <summary>Each key that only the Kalman observer honours, with what it stands for; the most telling first.</summary>
    private static readonly (string Table, string Key, string Feature)[] KalmanKeys =
    [
        ("agent", "dynamics", "a model in formulas"),
        ("agent", "discrete", "a discrete model"),
        ("agent", "angles", "states that wrap"),
        ("agent", "D", "feedthrough"),
        ("", "sensor", "sensors with their own rate, latency and agents"),
        ("", "parameters", "parameters"),
        ("", "landmarks", "landmarks"),
        ("agent", "process_std", "process noise other than by Bd and weights.R"),
        ("agent", "process_noise", "process noise other than by Bd and weights.R"),
        ("agent", "input_std", "noise on the inputs"),
        ("agent", "x0_std", "an uncertain start"),
        ("network", "capacity", "an open fleet"),
        ("network", "reach", "a window of tracked agents"),
        ("network", "message_period", "a message period"),
        ("runtime", "history", "late samples"),
        ("runtime", "max_std", "limits on the covariance"),
    ];

    /// <summary>Whether design.method says so, or else whether the spec has a key that needs it.</summary>
    public static bool IsKalman(Section root)
    {
        if (root.Table("design")["method"] is not { } method)
        {
            return root["gains"] is null && NeedsOfKalman(root).Any();
        }

        string[] known = [.. Enum.GetValues<ObserverMethod>().Select(choice => Entry.NameOf(choice)), Kalman];
        if (!known.Any(method.Is))
        {
            var near = NearNames.Of(method.Node.Value as string ?? "", known);
            var guess = method.Is("ekf") || method.Is("kf") ? Kalman : near.Count > 0 ? near[0] : null;
            var advice = guess is null ? "" : $"; did you mean \"{guess}\"?";
            throw method.Error($"must be one of {string.Join(", ", known)}, not {method.Describe()}{advice}");
        }

        return method.Is(Kalman);
    }

    public static void RefuseKalmanKeys(Section root)
    {
        if (IsKalman(root) && root.Table("design")["method"] is { } method)
        {
            throw method.Error("is \"kalman\", but fixed gains are needed here");
        }

        foreach (var (entry, feature) in NeedsOfKalman(root))
        {
            throw entry.Error($"needs design.method = \"kalman\": fixed gains cannot honour {feature}");
        }
    }

    public static void RefuseFixedGainKeys(Section root)
    {
        var switching = root.Table("design")["require_switching"];
        var unused =
            root["gains"] ?? root.Table("weights")["relative_disturbance"] ?? (switching?.AsBool() == true ? switching : null);
        if (unused is { } entry)
        {
            throw entry.Error("is for fixed gains, and would not be used by the method \"kalman\"; remove it");
        }
    }

    private static IEnumerable<(Entry Entry, string Feature)> NeedsOfKalman(Section root)
    {
        foreach (var (table, key, feature) in KalmanKeys)
        {
            if ((table.Length == 0 ? root : root.Table(table))[key] is { } entry && !SaysNothing(key, entry))
            {
                yield return (entry, feature);
            }
        }

        if (root.Table("network")["topology"] is { } topology && topology.Is("open"))
        {
            yield return (topology, "an open fleet");
        }

        if (root.Table("agent")["x0"] is { } start && start.AsList() is [{ IsList: true } row, _, ..] && row.AsList().Count > 1)
        {
            yield return (start, "a start for each agent");
        }
    }

    /// <summary>Such as the D = 0 that comes along with a pasted model.</summary>
    private static bool SaysNothing(string key, Entry entry) => key switch
    {
        "discrete" => !entry.AsBool(),
        "D" => entry.AsMatrix().Enumerate().All(value => value == 0),
        _ => entry.AsList().Count == 0,
    };
}
