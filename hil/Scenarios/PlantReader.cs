using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Scenarios;

internal enum PlantKind
{
    Model,
    Vehicles,
    Recording,
}

/// <summary>Reads a scenario's [plant] table.</summary>
internal static class PlantReader
{
    /// <summary>A recording is held in memory, so that every run of a Monte Carlo can share it.</summary>
    private const int MaxRecordedValues = 50_000_000;

    public static string[] KeysOf(PlantKind kind) => kind switch
    {
        PlantKind.Model => ["known_inputs", "start", "start_std", "disturbance"],
        PlantKind.Recording => ["file", "time", "columns", "skip"],
        _ =>
        [
            "known_inputs", "states", "length", "engine_lag", "drag", "max_acceleration", "max_braking", "spread", "grade",
            "hill_length", "gust_std", "headway", "standstill_gap",
        ],
    };

    /// <summary>Reads at most <paramref name="steps"/> steps of a recording.</summary>
    public static PlantSettings Read(Section table, IDesignTerms design, long steps)
    {
        PlantSettings plant = KindOf<PlantKind>(table, "kind", PlantKind.Model, KeysOf) switch
        {
            PlantKind.Model => Model(table, design),
            PlantKind.Vehicles => Vehicles(table, design.Layout),
            _ => Recording(table, design.Layout, steps),
        };
        return plant with { KnownInputs = table["known_inputs"]?.AsBool() ?? true };
    }

    private static ModelSettings Model(Section table, IDesignTerms design)
    {
        var (agents, states) = (design.Layout.Agents, design.Layout.States);
        var start = table["start"]?.AsMatrix(Limits.Agents);
        if (start is not null && (start.ColumnCount != states || (start.RowCount != 1 && start.RowCount != agents)))
        {
            throw table.Required("start").Error(
                $"is {MatrixEntries.Size(start)}, but must be one state of {states} values, or {agents} such");
        }

        double[] StartOf(int agent) => start?.Row((agent - 1) % start.RowCount).ToArray()
            ?? design.Layout.Controller?.OffsetOf(agent) ?? design.StartOf(agent) ?? new double[states];
        return new ModelSettings(
            [.. Enumerable.Range(1, agents).Select(StartOf)],
            table["start_std"] is { } std ? Numbers(std, states, 0) : new double[states],
            table["disturbance"]?.AsNumber(0, Largest) ?? 1);
    }

    private static VehicleSettings Vehicles(Section table, FleetLayout layout)
    {
        var spec = layout.Spec;
        if (spec.Inputs.Count > 1)
        {
            throw table.Required("kind").Error(
                $"is vehicles, whose one input is the demanded acceleration, but the design has {spec.Inputs.Count}");
        }

        double[] Each(string key, double usual, double min, double max) =>
            table[key] is { } entry
                ? Numbers(entry, spec.Graph.Agents, min, max)
                : [.. Enumerable.Repeat(usual, spec.Graph.Agents)];
        var settings = new VehicleSettings
        {
            States = Quantities(table, spec.States),
            Length = Each("length", 4.5, 0, 1000),
            EngineLag = Each("engine_lag", 0.5, 0.001, 100),
            Drag = Each("drag", 0.0003, 0, 0.1),
            MaxAcceleration = Each("max_acceleration", 3, 0, 100),
            MaxBraking = Each("max_braking", 9, 0, 100),
            Spread = table["spread"]?.AsNumber(0, 0.9) ?? 0,
            Grade = table["grade"]?.AsNumber(-100, 100) ?? 0,
            HillLength = table["hill_length"]?.AsNumber(1, Largest) ?? double.PositiveInfinity,
            GustStd = table["gust_std"]?.AsNumber(0, 100) ?? 0,
            Headway = table["headway"]?.AsNumber(0.1, 100) ?? 1.2,
            StandstillGap = table["standstill_gap"]?.AsNumber(0, 1000) ?? 4,
        };
        if (layout.Controller is not null)
        {
            CheckFormation(table, settings.Formation(layout), settings.Length);
        }

        return settings;
    }

    private static void CheckFormation(Section table, double[] places, double[] lengths)
    {
        if ((table["headway"] ?? table["standstill_gap"]) is { } unused)
        {
            throw unused.Error("has no effect, since the design's controller drives the vehicles; its spacing sets the gaps");
        }

        for (var index = 1; index < places.Length; index++)
        {
            if (places[index - 1] - places[index] <= lengths[index - 1])
            {
                throw table.Error(
                    $"vehicle {index} is {Show(lengths[index - 1])} m long, but the controller holds vehicle {index + 1} only " +
                    $"{Show(places[index - 1] - places[index])} m behind its front; widen controller.spacing");
            }
        }
    }

    private static VehicleQuantity[] Quantities(Section table, IReadOnlyList<string> states)
    {
        if (table["states"] is { } given)
        {
            return given.AsList().Count == states.Count
                ? [.. given.AsList().Select(item => item.AsChoice<VehicleQuantity>())]
                : throw given.Error($"needs {states.Count} names, one for each state of the design");
        }

        var all = Enum.GetValues<VehicleQuantity>();
        int[] byName =
            [.. states.Select(name => Array.FindIndex(all, known => NearNames.Fold(known.ToString()) == NearNames.Fold(name)))];
        return !byName.Contains(-1) ? [.. byName.Select(index => all[index])]
            : throw table.Error(
                "plant.states is missing; say which of position, speed and acceleration the design's states " +
                $"{string.Join(", ", states)} are");
    }

    private static RecordingSettings Recording(Section table, FleetLayout layout, long steps)
    {
        var spec = layout.Spec;
        var (agents, states, columns, file) =
            (spec.Graph.Agents, spec.States.Count, table.Required("columns"), table.Required("file"));
        if (layout.Controller is not null)
        {
            throw table.Required("kind").Error("is recording, but a recorded drive cannot obey the design's [controller]");
        }

        if (columns.AsList().Count != states)
        {
            throw columns.Error(
                $"needs {states} names, one for each of {string.Join(", ", spec.States)}; \"-\" for one not recorded");
        }

        var names = columns.AsList().Select(pattern => PerAgent(pattern, agents)).ToList();
        var perAgentFiles = AgentPattern.HasNumber(file.AsText());
        string[] files = [.. Enumerable.Range(1, agents)
            .Select(agent => perAgentFiles ? AgentPattern.Fill(PathOf(file), agent) : FileOf(file))];
        using var log = Log.Open(new LogRequest
        {
            Channels = [.. files.SelectMany((path, index) => names.Select(state => new LogChannel(path, state[index])))],
            SampleTime = spec.SampleTime,
            TimeColumn = table["time"]?.AsText() ?? "time",
        });
        var first = log.Start + (table["skip"]?.AsNumber(0, log.End - log.Start) ?? 0) - spec.SampleTime / 2;
        var truth = new List<double[]>();
        foreach (var step in log.Steps().SkipWhile(step => step.Time < first).TakeWhile(_ => truth.Count < steps))
        {
            if (step.StartsOver && truth.Count > 0)
            {
                throw file.Error(
                    $"has a long pause after {Show(truth.Count * spec.SampleTime)} s; choose one drive with skip and duration");
            }

            truth.Add((long)truth.Count * step.Values.Length < MaxRecordedValues
                ? [.. step.Values]
                : throw file.Error($"holds more than the limit of {MaxRecordedValues} values; give a shorter duration"));
        }

        return new RecordingSettings(truth, [.. files.Distinct()], [.. log.Notes.Select(note => note.ToString())]);
    }

    private static string?[] PerAgent(Entry pattern, int agents)
    {
        var text = pattern.AsText();
        try
        {
            return AgentPattern.Expand(text, agents);
        }
        catch (InputException failure)
        {
            throw pattern.Error($"is of no use: {failure.Message}");
        }
    }
}
