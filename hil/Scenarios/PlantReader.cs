using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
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
        PlantKind.Model => ["known_inputs", "start", "start_std", "disturbance", "inputs"],
        PlantKind.Recording => ["file", "time", "columns", "skip"],
        _ =>
        [
            "known_inputs", "states", "length", "engine_lag", "drag", "max_acceleration", "max_braking", "spread", "grade",
            "hill_length", "gust_std", "headway", "standstill_gap", "inputs", "curve_radius", "bend_length",
        ],
    };

    /// <summary>Reads at most <paramref name="steps"/> steps of a recording.</summary>
    public static PlantSettings Read(Section table, IDesignTerms design, long steps)
    {
        PlantSettings plant = KindOf<PlantKind>(table, "kind", PlantKind.Model, KeysOf) switch
        {
            PlantKind.Model => Model(table, design),
            PlantKind.Vehicles => VehicleReader.Read(table, design),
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

        if (table["inputs"] is { } unused && design.Layout.Controller is not null)
        {
            throw unused.Error("has no effect, since the design's controller drives the model");
        }

        double[] StartOf(int agent) => start?.Row((agent - 1) % start.RowCount).ToArray()
            ?? design.Layout.Controller?.OffsetOf(agent) ?? design.StartOf(agent) ?? new double[states];
        return new ModelSettings(
            [.. Enumerable.Range(1, agents).Select(StartOf)],
            table["start_std"] is { } std ? Numbers(std, states, 0) : new double[states],
            table["disturbance"]?.AsNumber(0, Largest) ?? 1)
        {
            Inputs = table["inputs"] is { } inputs ? design.ReadInputs(inputs) : null,
        };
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
