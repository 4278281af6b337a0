using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Every key that a spec may hold.</summary>
internal static class SpecKeys
{
    private const string ProcessNoise =
        "the process noise is agent.Bd with weights.R; for \"kalman\" also agent.process_std, or the matrix agent.process_noise";

    private const string SensorNoise = "a sensor's noise is weights.sensor_std, or std in its [[sensor]] table";

    public static IReadOnlyList<string> Plain { get; } = ["format", "name"];

    /// <summary>Tables whose keys are the user's own names and numbers.</summary>
    public static IReadOnlyList<string> FreeTables { get; } = ["parameters", "landmarks"];

    /// <summary>The keys of each [[sensor]].</summary>
    public static IReadOnlyList<string> Sensor { get; } =
        ["name", "measures", "outputs", "units", "angles", "std", "rate", "latency", "agents", "sees"];

    public static IReadOnlyList<(string Name, string[] Keys)> Tables { get; } =
    [
        ("agent",
        [
            "A", "B", "Bd", "C", "states", "outputs", "inputs", "x0", "units",
            "dynamics", "discrete", "D", "process_std", "process_noise", "input_std", "angles", "x0_std",
        ]),
        ("weights", ["sensor_std", "Q1", "relative_std", "Q2", "R", "relative_disturbance"]),
        ("network",
        [
            "agents", "topology", "rows", "columns", "edges", "delay_steps", "relative_sensing",
            "reach", "capacity", "message_period",
        ]),
        ("design", ["sample_time", "method", "require_switching"]),
        ("gains", ["L", "Phi"]),
        ("runtime", ["gate_sigma", "history", "max_std"]),
        ("controller", ["method", "Q1", "Q2", "R", "input_min", "input_max", "fallback", "max_blind_time", "spacing", "offsets"]),
    ];

    /// <summary>Refuses an unknown key anywhere in the spec.</summary>
    public static void Check(Section root)
    {
        root.Allow([.. Plain, .. Tables.Select(table => table.Name), "sensor", .. FreeTables], HomeOf, key => Hint("", key));
        foreach (var (name, keys) in Tables)
        {
            root.Table(name).Allow(keys, HomeOf, key => Hint(name, key));
        }

        foreach (var sensor in root["sensor"]?.AsList() ?? [])
        {
            sensor.AsSection().Allow(Sensor, HomeOf, key => Hint("sensor", key));
        }
    }

    private static string? HomeOf(string key) => Plain.Contains(key)
        ? "at the top, above the first table"
        : Tables.Where(table => table.Keys.Contains(key)).Select(table => $"in [{table.Name}]").FirstOrDefault()
            ?? (Sensor.Contains(key) ? "in a [[sensor]] table" : null);

    /// <summary>For the names of textbooks and other tools, whose nearest key here would give a wrong model.</summary>
    private static string? Hint(string table, string key) => (table, NearNames.Fold(key)) switch
    {
        ("gains", "K") => "the gain on an agent's own output error is L, and that on its neighbours' is L × Phi",
        ("controller", "Q") => "the weight on an agent's own state is Q1, and that on neighbours' differences is Q2",
        ("sensor", "R" or "SENSORSTD" or "SIGMA" or "NOISE" or "VARIANCE") => "give std, the standard deviation of one sample",
        ("sensor", "C" or "H") => "write what it measures as formulas, such as measures = [\"x1\", \"other.x1 - x1\"]",
        ("sensor", "TS" or "DT" or "PERIOD" or "FREQUENCY" or "HZ" or "SAMPLETIME") => "give its rate, in Hz",
        ("sensor", "DELAY") => "give its latency, in seconds",
        ("", "SENSORS") => "each sensor has a table of its own, headed [[sensor]]",
        (_, "AD" or "F") =>
            "write a matrix at the sample time as agent.A, and set agent.discrete = true; without that, A is continuous",
        (_, "G") =>
            "an input matrix is agent.B, and a disturbance's agent.Bd; set agent.discrete = true if they are at the sample time",
        (_, "H" or "CD") => "the output matrix is agent.C, and the sample time is design.sample_time",
        (_, "TS" or "DT") => "the step is design.sample_time; if A and B are given at that step, also set agent.discrete = true",
        (_, "Q" or "QD" or "W") => $"{ProcessNoise}. Q1 and Q2 are the sensors' weights, not a Kalman filter's Q",
        (_, "V") or ("agent", "R") => $"{SensorNoise}; weights.R is the disturbance's weight, not a Kalman filter's R",
        (_, "P0") => "give the standard deviations of the start as agent.x0_std",
        _ => null,
    };
}
