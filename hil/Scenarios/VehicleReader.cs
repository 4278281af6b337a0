using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>Reads a [plant] table of the kind vehicles.</summary>
internal static class VehicleReader
{
    private static readonly VehicleQuantity[] StateChoices =
        [.. Enum.GetValues<VehicleQuantity>().Except([VehicleQuantity.Demand])];

    private static readonly VehicleQuantity[] InputChoices =
        [VehicleQuantity.Demand, VehicleQuantity.Speed, VehicleQuantity.Acceleration, VehicleQuantity.YawRate];

    private static readonly Dictionary<string, VehicleQuantity> OtherNames = new()
    {
        ["EAST"] = VehicleQuantity.X,
        ["NORTH"] = VehicleQuantity.Y,
        ["YAW"] = VehicleQuantity.Heading,
        ["GYRO"] = VehicleQuantity.YawRate,
    };

    public static VehicleSettings Read(Section table, IDesignTerms design)
    {
        var layout = design.Layout;
        double[] Each(string key, double usual, double min, double max, double[]? ofSpec = null) =>
            table[key] is { } entry ? Numbers(entry, layout.Agents, min, max)
            : ofSpec is not null && ofSpec.All(value => value >= min && value <= max) ? ofSpec
            : [.. Enumerable.Repeat(usual, layout.Agents)];
        var settings = new VehicleSettings
        {
            States = Quantities(table, "states", layout.Spec.States, StateChoices),
            Inputs = Inputs(table, layout.Spec.Inputs),
            Length = Each("length", 4.5, 0, 1000, design.Parameter("length")),
            EngineLag = Each("engine_lag", 0.5, 0.001, 100, design.Parameter("engine_lag") ?? design.Parameter("lag")),
            Drag = Each("drag", 0.0003, 0, 0.1),
            MaxAcceleration = Each("max_acceleration", 3, 0, 100),
            MaxBraking = Each("max_braking", 9, 0, 100),
            Spread = table["spread"]?.AsNumber(0, 0.9) ?? 0,
            Grade = table["grade"]?.AsNumber(-100, 100) ?? 0,
            HillLength = table["hill_length"]?.AsNumber(1, Largest) ?? double.PositiveInfinity,
            CurveRadius = CurveRadius(table),
            BendLength = table["bend_length"]?.AsNumber(10, Largest) ?? double.PositiveInfinity,
            GustStd = table["gust_std"]?.AsNumber(0, 100) ?? 0,
            Headway = table["headway"]?.AsNumber(0.1, 100) ?? 1.2,
            StandstillGap = table["standstill_gap"]?.AsNumber(0, 1000) ?? 4,
        };
        if (table["curve_radius"] is { } unseen && settings.States.Concat(settings.Inputs).All(IsAlongTheRoad))
        {
            throw unseen.Error("has no effect, since the design's states and inputs are all along the road");
        }

        if (layout.Controller is not null)
        {
            if (settings.Inputs is not [VehicleQuantity.Demand])
            {
                throw table.Required("kind").Error(
                    "is vehicles, so the controller must have one input: the demanded acceleration");
            }

            CheckFormation(table, settings.Formation(layout), settings.Length);
        }

        return settings;
    }

    private static bool IsAlongTheRoad(VehicleQuantity quantity) =>
        quantity is <= VehicleQuantity.Acceleration or VehicleQuantity.Demand;

    private static double CurveRadius(Section table)
    {
        if ((table["bend_length"] is null ? table["curve_radius"] : table.Required("curve_radius")) is not { } entry)
        {
            return double.PositiveInfinity;
        }

        var radius = entry.AsNumber(-Largest, Largest);
        return Math.Abs(radius) >= 1 ? radius : throw entry.Error("must be at least 1 m, or at most -1 m for a right bend");
    }

    /// <summary>A single input is the demand whatever it is called, unless its name says that it is a gyro's.</summary>
    private static VehicleQuantity[] Inputs(Section table, IReadOnlyList<string> names) =>
        table["inputs"] is null && names is [var only] && Named(only, InputChoices) != VehicleQuantity.YawRate
            ? [VehicleQuantity.Demand]
            : Quantities(table, "inputs", names, InputChoices);

    private static VehicleQuantity[] Quantities(Section table, string key, IReadOnlyList<string> names, VehicleQuantity[] choices)
    {
        if (table[key] is { } given)
        {
            return given.AsList().Count == names.Count
                ? [.. given.AsList().Select(item => item.AsChoice(choices))]
                : throw given.Error($"needs {names.Count} names, one for each of the design's {key}");
        }

        VehicleQuantity[] byName = [.. names.Select(name => Named(name, choices)).OfType<VehicleQuantity>()];
        return byName.Length == names.Count
            ? byName
            : throw table.Error(
                $"plant.{key} is missing; say which of {string.Join(", ", choices.Select(choice => Entry.NameOf(choice)))} " +
                $"the design's {key} {string.Join(", ", names)} are");
    }

    private static VehicleQuantity? Named(string name, VehicleQuantity[] choices)
    {
        var folded = NearNames.Fold(name);
        var wanted = OtherNames.TryGetValue(folded, out var other) ? NearNames.Fold(other.ToString()) : folded;
        var index = Array.FindIndex(choices, choice => NearNames.Fold(choice.ToString()) == wanted);
        return index < 0 ? null : choices[index];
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
}
