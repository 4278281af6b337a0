using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Every key that a spec may hold.</summary>
internal static class SpecKeys
{
    public static IReadOnlyList<string> Plain { get; } = ["format", "name"];

    public static IReadOnlyList<(string Name, string[] Keys)> Tables { get; } =
    [
        ("agent", ["A", "B", "Bd", "C", "states", "outputs", "inputs", "x0"]),
        ("weights", ["sensor_std", "Q1", "relative_std", "Q2", "R", "relative_disturbance"]),
        ("network", ["agents", "topology", "rows", "columns", "edges", "delay_steps", "relative_sensing"]),
        ("design", ["sample_time", "method", "require_switching"]),
        ("gains", ["L", "Phi"]),
        ("runtime", ["gate_sigma"]),
        ("controller", ["method", "Q1", "Q2", "R", "input_min", "input_max", "fallback", "max_blind_time", "spacing", "offsets"]),
    ];

    /// <summary>Refuses an unknown key anywhere in the spec.</summary>
    public static void Check(Section root)
    {
        root.Allow([.. Plain, .. Tables.Select(table => table.Name)], HomeOf);
        foreach (var (name, keys) in Tables)
        {
            root.Table(name).Allow(keys, HomeOf);
        }
    }

    private static string? HomeOf(string key) => Plain.Contains(key)
        ? "at the top, above the first table"
        : Tables.Where(table => table.Keys.Contains(key)).Select(table => $"in [{table.Name}]").FirstOrDefault();
}
