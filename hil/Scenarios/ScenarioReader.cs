using EmbeddedObserver.Files.Documents;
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
        "expect", "sensor", "join", "leave",
    ];

    public static string[] SensorKeys { get; } = ["sensor_std", "relative_std"];

    public static string[] RigKeys { get; } = ["pacing", "deadline", "timeout", "trace_agents", "trace_every"];

    /// <summary>Parses the text, and checks that it is a scenario.</summary>
    public static Section Open(string text, string file)
    {
        var root = Section.Parse(text, file);
        root.FormatVersion("scenario", 1);
        if (root["agent"] is not null || root["spec"] is not null)
        {
            throw root.Error(
                "is a spec or a design, but a scenario is needed here; a scenario names it, as in design = \"platoon.toml\"");
        }

        return root.Allow(Keys);
    }

    /// <param name="root">The scenario.</param>
    /// <param name="files">Its file, then that of its design if it has one.</param>
    /// <param name="design">The design under test.</param>
    public static Scenario Read(Section root, IReadOnlyList<string> files, IDesignTerms design)
    {
        var (spec, layout) = (design.Layout.Spec, design.Layout);
        var (plant, steps) = PlantAndSteps(root, design);
        var terms = new ScenarioTerms(spec, steps);
        var devices = DeviceReader.Read(Tables(root, "device"), terms);
        var members = new MembershipReader(terms, layout, plant).Read([.. Tables(root, "join")], Tables(root, "leave"));
        CheckHardwareStays(root, members, devices, steps);
        var scenario = new Scenario
        {
            Name = root["name"]?.AsText() is { Length: > 0 } name
                ? Entry.Shorten(name, 200)
                : Path.GetFileNameWithoutExtension(files[0]),
            Files =
            [
                .. files, .. (plant as RecordingSettings)?.Files ?? [],
                .. devices.Select(device => device.Firmware).OfType<string>(),
            ],
            Design = design.Design,
            Layout = layout,
            Steps = steps,
            WarmUpSteps = root["warm_up"] is { } warmUp
                ? terms.StepInside(warmUp)
                : (long)Math.Min(steps / 2, Math.Ceiling(2 * design.SettlingTime / spec.SampleTime)),
            Seed = root["seed"]?.AsInteger(0, int.MaxValue) ?? 1,
            Plant = plant,
            Leader = Leader(root, terms, plant),
            Sensors = design.ReadSensors(root, terms, plant),
            Faults = [.. Tables(root, "fault").Select(table => Fault(table, terms, design, plant, devices))],
            Members = members,
            Devices = devices,
            Rig = Rig(root.Table("rig").Allow(RigKeys), terms),
            Expectations = [],
        };
        var expectations = new ExpectationReader(terms, scenario, design);
        return scenario with { Expectations = [.. Tables(root, "expect").SelectMany(expectations.Read)] };
    }

    private static (PlantSettings Plant, long Steps) PlantAndSteps(Section root, IDesignTerms design)
    {
        var (spec, duration) = (design.Layout.Spec, root["duration"]);
        var wanted = duration?.AsNumber(spec.SampleTime, MaxSteps * spec.SampleTime) / spec.SampleTime is { } count
            ? (long)Math.Round(count)
            : MaxSteps;
        var plant = PlantReader.Read(root.Table("plant"), design, wanted);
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
            && (plant is RecordingSettings or ModelSettings { Inputs: not null } || terms.Spec.Inputs.Count == 0)
            ? throw leader.Error("has no effect: it needs a plant of the kind vehicles, or a model whose input it can drive")
            : LeaderReader.Read(root.Table("leader"), terms);

    private static Fault Fault(
        Section table, ScenarioTerms terms, IDesignTerms design, PlantSettings plant, DeviceSettings[] devices)
    {
        var fault = FaultReader.Read(table, terms, design);
        if (fault.StrikesVehicles && plant is not VehicleSettings)
        {
            throw table.Required("kind").Error($"is {Entry.NameOf(fault.Kind)}, which needs a plant of the kind vehicles");
        }

        return fault.Kind == FaultKind.Kill
            && fault.Agents.FirstOrDefault(agent => devices[agent - 1].IsHardware) is > 0 and var hardware
            ? throw table.Required("agents").Error(
                $"names agent {hardware}, which is your own hardware; the rig cannot switch that off")
            : fault;
    }

    private static void CheckHardwareStays(Section root, Membership[] members, DeviceSettings[] devices, long steps)
    {
        for (var index = 0; index < members.Length; index++)
        {
            if (devices[index].IsHardware && members[index].Steps != new StepWindow(0, steps))
            {
                throw root.Required("device").Error(
                    $"makes agent {index + 1} your own hardware, which the rig cannot switch on to join or off to leave");
            }
        }
    }

    private static RigSettings Rig(Section table, ScenarioTerms terms) => new(
        table["pacing"]?.AsChoice<Pacing>() ?? Pacing.Lockstep,
        table["deadline"]?.AsNumber(1e-6, terms.Spec.SampleTime) ?? 0.9 * terms.Spec.SampleTime,
        table["timeout"]?.AsNumber(0.1, 3600) ?? 30,
        table["trace_agents"] is null ? [.. terms.AllAgents.Take(UsualTraceAgents)] : terms.Agents(table["trace_agents"]),
        table["trace_every"]?.AsInteger(1, int.MaxValue) ?? 1);

    public static IEnumerable<Section> Tables(Section root, string key) => root[key] is not { } list ? []
        : list.AsList().Count <= MaxTables ? list.AsList().Select(item => item.AsSection())
        : throw list.Error($"has more than the limit of {MaxTables} tables");
}
