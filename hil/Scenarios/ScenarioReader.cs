using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>Reads a scenario, in TOML or JSON, and checks it against its design.</summary>
internal static class ScenarioReader
{
    public const long MaxSteps = 1_000_000_000;

    /// <summary>Of [[fault]] tables, and also of [[expect]] and [[device]] tables.</summary>
    public const int MaxTables = 1000;

    /// <summary>The traces of a larger fleet hold only its first agents, unless the scenario names others.</summary>
    private const int UsualTraceAgents = 100;

    public static string[] Keys { get; } =
    [
        "format", "name", "design", "duration", "warm_up", "seed", "plant", "leader", "sensors", "rig", "device", "fault",
        "expect",
    ];

    public static string[] SensorKeys { get; } = ["sensor_std", "relative_std"];

    public static string[] RigKeys { get; } = ["pacing", "deadline", "timeout", "trace_agents", "trace_every"];

    /// <summary>Loads the design that the scenario names, or designs its spec.</summary>
    public static Scenario Load(string path, Action<string>? progress = null) =>
        Parse(InputFile.ReadText(path), path, null, progress);

    /// <param name="text">The scenario.</param>
    /// <param name="file">Its name in messages, from whose folder its paths start.</param>
    /// <param name="design">Takes the place of the design that it names.</param>
    /// <param name="progress">Told of the designer's steps.</param>
    public static Scenario Parse(string text, string file, FixedGainDesign? design = null, Action<string>? progress = null)
    {
        var root = Section.Parse(text, file);
        root.FormatVersion("scenario", 1);
        if (root["agent"] is not null || root["spec"] is not null)
        {
            throw root.Error(
                "is a spec or a design, but a scenario is needed here; a scenario names it, as in design = \"platoon.toml\"");
        }

        root.Allow(Keys);
        string[] designFile = design is null ? [FileOf(root.Required("design"))] : [];
        design ??= DesignFile.Load(designFile[0], progress);
        var (spec, layout) = (design.Spec, new FleetLayout(design.Spec));
        var (plant, steps) = PlantAndSteps(root, spec);
        var terms = new ScenarioTerms(spec, steps);
        var sensors = root.Table("sensors").Allow(SensorKeys);
        var devices = DeviceReader.Read(Tables(root, "device"), terms);
        var scenario = new Scenario
        {
            Name = root["name"]?.AsText() is { Length: > 0 } name
                ? Entry.Shorten(name, 200)
                : Path.GetFileNameWithoutExtension(file),
            Files =
            [
                file, .. designFile, .. (plant as RecordingSettings)?.Files ?? [],
                .. devices.Select(device => device.Firmware).OfType<string>(),
            ],
            Design = design,
            Layout = layout,
            Steps = steps,
            WarmUpSteps = root["warm_up"] is { } warmUp
                ? terms.StepInside(warmUp)
                : (long)Math.Min(steps / 2, Math.Ceiling(2 * design.Certificate.SettlingTime / spec.SampleTime)),
            Seed = root["seed"]?.AsInteger(0, int.MaxValue) ?? 1,
            Plant = plant,
            Leader = Leader(root, terms, plant),
            SensorStd = sensors["sensor_std"] is { } own ? Numbers(own, layout.Outputs, 0) : null,
            RelativeStd = sensors["relative_std"] is not { } relative ? null
                : spec.RelativeSensing ? Numbers(relative, layout.Outputs, 0)
                : throw relative.Error("has no effect, since the design has no relative sensing"),
            Faults = [.. Tables(root, "fault").Select(table => Fault(table, terms, layout, plant, devices))],
            Devices = devices,
            Rig = Rig(root.Table("rig").Allow(RigKeys), terms),
            Expectations = [],
        };
        var expectations = new ExpectationReader(terms, scenario);
        return scenario with { Expectations = [.. Tables(root, "expect").SelectMany(expectations.Read)] };
    }

    private static (PlantSettings Plant, long Steps) PlantAndSteps(Section root, Spec spec)
    {
        var duration = root["duration"];
        var wanted = duration?.AsNumber(spec.SampleTime, MaxSteps * spec.SampleTime) / spec.SampleTime is { } count
            ? (long)Math.Round(count)
            : MaxSteps;
        var plant = PlantReader.Read(root.Table("plant"), spec, wanted);
        if (plant is not RecordingSettings { Truth.Count: var recorded })
        {
            root.Required("duration");
            return (plant, wanted);
        }

        return duration is { } longer && recorded < wanted
            ? throw longer.Error($"is {longer.Describe()} s, but the recording lasts {Show(recorded * spec.SampleTime)} s")
            : (plant, recorded);
    }

    private static LeaderProfile Leader(Section root, ScenarioTerms terms, PlantSettings plant) =>
        root["leader"] is { } leader && plant is not VehicleSettings
            && (plant is RecordingSettings || terms.Spec.Agent.Inputs.Count == 0)
            ? throw leader.Error("has no effect: it needs a plant of the kind vehicles, or a model with an input")
            : LeaderReader.Read(root.Table("leader"), terms);

    private static Fault Fault(
        Section table, ScenarioTerms terms, FleetLayout layout, PlantSettings plant, DeviceSettings[] devices)
    {
        var fault = FaultReader.Read(table, terms, layout);
        if (fault.Kind == FaultKind.Push && plant is not VehicleSettings)
        {
            throw table.Required("kind").Error("is push, which needs a plant of the kind vehicles");
        }

        return fault.Kind == FaultKind.Kill
            && fault.Agents.FirstOrDefault(agent => devices[agent - 1].IsHardware) is > 0 and var hardware
            ? throw table.Required("agents").Error(
                $"names agent {hardware}, which is your own hardware; the rig cannot switch that off")
            : fault;
    }

    private static RigSettings Rig(Section table, ScenarioTerms terms) => new(
        table["pacing"]?.AsChoice<Pacing>() ?? Pacing.Lockstep,
        table["deadline"]?.AsNumber(1e-6, terms.Spec.SampleTime) ?? 0.9 * terms.Spec.SampleTime,
        table["timeout"]?.AsNumber(0.1, 3600) ?? 30,
        table["trace_agents"] is null ? [.. terms.AllAgents.Take(UsualTraceAgents)] : terms.Agents(table["trace_agents"]),
        table["trace_every"]?.AsInteger(1, int.MaxValue) ?? 1);

    private static IEnumerable<Section> Tables(Section root, string key) => root[key] is not { } list ? []
        : list.AsList().Count <= MaxTables ? list.AsList().Select(item => item.AsSection())
        : throw list.Error($"has more than the limit of {MaxTables} tables");
}
