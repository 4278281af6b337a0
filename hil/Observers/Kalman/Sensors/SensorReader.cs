using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.Observers;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>Reads what a scenario says of the named sensors of a Kalman design.</summary>
internal sealed class SensorReader(KalmanLayout layout)
{
    private static readonly string[] SightKeys = ["range", "field_of_view", "nearest"];

    private readonly KalmanSpec spec = layout.Spec;

    /// <summary>The sensors' names, and then that of the inputs if there are any.</summary>
    private readonly string[] names =
        [.. layout.Spec.Sensors.Select(sensor => sensor.Name), .. layout.Inputs > 0 ? [SensorSpec.InputName] : (string[])[]];

    public static string[] Keys { get; } =
        ["name", "agents", "from", "to", "rate", "latency", "jitter", "std", "reports_std", "names_target", .. SightKeys];

    public SensorSetting Read(Section table, ScenarioTerms terms, PlantSettings plant)
    {
        table.Allow(Keys);
        var sensor = IndexOfSensor(table.Required("name"));
        var agents = terms.Agents(table["agents"]);
        CheckFitted(table["agents"], sensor, agents);
        CheckSight(table, sensor);
        if (sensor == IKalmanObserver.InputSensor && (table["reports_std"] is not null || !plant.KnownInputs))
        {
            throw (table["reports_std"] ?? table.Required("name")).Error(
                "has no effect: " + (plant.KnownInputs ? "inputs carry no std" : "the observers are told no inputs"));
        }

        var longest = Limits.HistorySteps * spec.SampleTime;
        return new SensorSetting(sensor, agents.ToHashSet(), terms.Window(table, 0))
        {
            Rate = table["rate"]?.AsNumber(1 / Largest, Limits.SamplesPerStep / spec.SampleTime),
            Latency = table["latency"]?.AsNumber(0, longest),
            Jitter = table["jitter"]?.AsNumber(0, longest),
            Std = table["std"] is { } std ? Numbers(std, OutputsOf(sensor).Count, 0) : null,
            ReportsStd = table["reports_std"]?.AsBool(),
            NamesTarget = table["names_target"]?.AsBool(),
            Range = table["range"]?.AsPositive(),
            FieldOfView = FieldOfView(table["field_of_view"]),
            Nearest = table["nearest"]?.AsInteger(1, int.MaxValue),
        };
    }

    /// <summary>Reads the [sensors] table of fixed gains, for the sensors y and z of a spec that has C.</summary>
    public IEnumerable<SensorSetting> ReadUnnamed(Section table, ScenarioTerms terms)
    {
        table.Allow(ScenarioReader.SensorKeys);
        foreach (var key in ScenarioReader.SensorKeys.Where(key => table[key] is not null))
        {
            var (entry, isRelative) = (table.Required(key), key == "relative_std");
            var sensor = spec.Sensors.ToList().FindIndex(one => one.IsFromMatrices && one.IsRelative == isRelative);
            if (sensor < 0)
            {
                throw entry.Error($"has no effect; this design takes [[sensor]] tables, as in name = \"{names[0]}\", std = 1");
            }

            var rows = spec.Sensors.Where(one => one.IsFromMatrices).SelectMany(one => one.Outputs)
                .Max(output => output.RowOfC + 1);
            var std = Numbers(entry, rows!.Value, 0);
            yield return new SensorSetting(sensor, terms.AllAgents.ToHashSet(), new StepWindow(0, terms.Steps))
            {
                Std = [.. spec.Sensors[sensor].Outputs.Select(output => std[output.RowOfC!.Value])],
            };
        }
    }

    /// <inheritdoc cref="IDesignTerms.ChooseSensors"/>
    public Fault ChooseSensors(Fault fault, Section table)
    {
        if (table["sensor"] is null && spec.Sensors.Count(sensor => !sensor.IsRelative) != 1 && spec.Sensors.Count > 1)
        {
            throw table.Error($"fault.sensor is missing; name one or more of {string.Join(", ", names)}");
        }

        var usual = Math.Max(0, spec.Sensors.ToList().FindIndex(sensor => !sensor.IsRelative));
        int[] sensors = table["sensor"] is { } list ? [.. list.AsList().SelectMany(Chosen).Distinct()] : [usual];
        if (sensors is [])
        {
            throw table.Required("sensor").Error("is empty");
        }

        foreach (var sensor in sensors)
        {
            CheckFitted(table["agents"], sensor, fault.Agents);
        }

        var label = string.Join(" and ", sensors.Select(sensor => sensor < 0 ? SensorSpec.InputName : names[sensor]));
        if (table["outputs"] is not { } chosen)
        {
            var most = sensors.Max(sensor => OutputsOf(sensor).Count);
            return fault with { Sensors = sensors, Outputs = [.. Enumerable.Range(0, most)], Label = $"{label} {fault.Label}" };
        }

        var outputNames = OutputsOf(sensors[0]);
        var outputs = FaultReader.Outputs(table, outputNames);
        if (!sensors.All(sensor => outputs.All(output => OutputsOf(sensor).ElementAtOrDefault(output) == outputNames[output])))
        {
            throw chosen.Error("differ from one of these sensors to the next; give each sensor a fault of its own");
        }

        var which = string.Join(", ", outputs.Select(output => outputNames[output]));
        return fault with { Sensors = sensors, Outputs = outputs, Label = $"{label} {which} {fault.Label}" };
    }

    private static double? FieldOfView(Entry? entry) => entry is { } given && given.AsPositive() > Math.Tau
        ? throw given.Error(
            $"is in radians, so it is at most 2π; {given.Describe()}° is {Show(double.DegreesToRadians(given.AsNumber()))}")
        : entry?.AsPositive();

    /// <summary>The words of a fixed-gain scenario work too, so that one scenario can test both observers.</summary>
    private IEnumerable<int> Chosen(Entry item)
    {
        var (word, all) = (item.AsText(), Enumerable.Range(0, spec.Sensors.Count));
        var ofWord = names.Contains(word) ? [] : word switch
        {
            "own" => all.Where(sensor => !spec.Sensors[sensor].IsRelative),
            "relative" => all.Where(sensor => spec.Sensors[sensor].IsRelative),
            "both" => all,
            _ => [],
        };
        return ofWord.Any() ? ofWord : [IndexOfSensor(item)];
    }

    private int IndexOfSensor(Entry name)
    {
        var index = IndexOf(name, names);
        return index == spec.Sensors.Count ? IKalmanObserver.InputSensor : index;
    }

    private IReadOnlyList<string> OutputsOf(int sensor) =>
        sensor < 0 ? spec.Inputs : [.. spec.Sensors[sensor].Outputs.Select(output => output.Name)];

    private void CheckFitted(Entry? entry, int sensor, IReadOnlyList<int> agents)
    {
        if (entry is { } named && sensor >= 0 && !agents.Any(spec.Sensors[sensor].IsOn))
        {
            throw named.Error($"names no agent that has the sensor {names[sensor]}");
        }
    }

    private void CheckSight(Section table, int sensor)
    {
        var isRelative = sensor >= 0 && spec.Sensors[sensor].IsRelative;
        foreach (var key in SightKeys.Append("names_target"))
        {
            if (table[key] is not { } entry)
            {
                continue;
            }

            if (!isRelative)
            {
                throw entry.Error("has no effect, since this sensor sees no other agent and no landmark");
            }

            if (key != "names_target" && layout.Place.Length == 0)
            {
                throw entry.Error("needs the agents' places: states named x and y, east and north, or position");
            }

            if (key == "field_of_view" && (layout.Plane.Length == 0 || layout.AngleStates.Length != 1))
            {
                throw entry.Error("needs a place in the plane and a heading, which is the one state in agent.angles");
            }
        }
    }
}
