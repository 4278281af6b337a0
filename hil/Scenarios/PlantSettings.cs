using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>What makes the true states.</summary>
internal abstract record PlantSettings
{
    /// <summary>Whether the observers are told the inputs of an open loop.</summary>
    public bool KnownInputs { get; init; }
}

/// <summary>The spec's own model.</summary>
/// <param name="Start">A state per agent, about which the first states scatter.</param>
/// <param name="StartStd">That scatter, per state.</param>
/// <param name="Disturbance">The disturbance as a multiple of the one that the design assumes.</param>
internal sealed record ModelSettings(IReadOnlyList<double[]> Start, double[] StartStd, double Disturbance) : PlantSettings
{
    /// <summary>Null where the leader's acceleration is the first input, and the others are 0.</summary>
    public InputFormulas? Inputs { get; init; }
}

/// <summary>A recorded drive.</summary>
/// <param name="Truth">The states of every agent, step after step; NaN where the recording has none.</param>
/// <param name="Files">Where they were read from.</param>
/// <param name="Notes">What the reader skipped, moved or assumed.</param>
internal sealed record RecordingSettings(IReadOnlyList<double[]> Truth, IReadOnlyList<string> Files, IReadOnlyList<string> Notes)
    : PlantSettings;

internal enum VehicleQuantity
{
    /// <summary>Along the road.</summary>
    Position,
    Speed,
    Acceleration,
    X,
    Y,
    Heading,
    YawRate,
    Curvature,

    /// <summary>The acceleration that is asked of engine and brakes; only an input.</summary>
    Demand,
}

/// <summary>A line of vehicles on a road, in metres and seconds. Each list has a value per vehicle.</summary>
internal sealed record VehicleSettings : PlantSettings
{
    /// <summary>What each state of the design is.</summary>
    public required IReadOnlyList<VehicleQuantity> States { get; init; }

    /// <summary>What each of its inputs is.</summary>
    public required IReadOnlyList<VehicleQuantity> Inputs { get; init; }

    public required double[] Length { get; init; }

    public required double[] EngineLag { get; init; }

    /// <summary>Air drag slows a vehicle by this times the square of its speed.</summary>
    public required double[] Drag { get; init; }

    public required double[] MaxAcceleration { get; init; }

    public required double[] MaxBraking { get; init; }

    /// <summary>Each vehicle's lag and drag are changed at random by up to this share.</summary>
    public required double Spread { get; init; }

    /// <summary>The slope in per cent; the steepest one where the road has hills.</summary>
    public required double Grade { get; init; }

    /// <summary>From one hilltop to the next; infinite for a constant slope.</summary>
    public required double HillLength { get; init; }

    /// <summary>Of the tightest bend, positive to the left; infinite for a straight road.</summary>
    public required double CurveRadius { get; init; }

    /// <summary>From one left bend to the next; infinite for a circle.</summary>
    public required double BendLength { get; init; }

    /// <summary>Of a random acceleration in each step, of which no observer is told.</summary>
    public required double GustStd { get; init; }

    /// <summary>Adaptive cruise control holds the gap <see cref="StandstillGap"/> + this × speed.</summary>
    public required double Headway { get; init; }

    public required double StandstillGap { get; init; }

    /// <summary>Each vehicle's place in the controller's formation, along the road.</summary>
    public double[] Formation(FleetLayout layout)
    {
        var position = States.ToList().IndexOf(VehicleQuantity.Position);
        return [.. Enumerable.Range(1, layout.Agents)
            .Select(agent => position < 0 ? 0 : layout.Controller!.OffsetOf(agent)[position])];
    }
}
