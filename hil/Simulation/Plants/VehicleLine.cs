using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>
/// Vehicles in one lane, with drag, slopes and limits that the design's model lacks. In an open loop the first follows the
/// leader's profile and the others are on adaptive cruise control; in a closed loop the commands drive all of them.
/// </summary>
internal sealed class VehicleLine : IPlant
{
    private const double Gravity = 9.81;

    /// <summary>The rate, per second, at which cruise control takes out an error of speed or gap.</summary>
    private const double CruiseGain = 0.4;

    private readonly Scenario scenario;
    private readonly VehicleSettings settings;
    private readonly Chance chance;
    private readonly Vehicle[] vehicles;
    private readonly double[] drag;
    private readonly double[] demands;
    private readonly double[] resistances;
    private readonly double[]? formation;
    private readonly Fault[] pushes;
    private readonly ErrorSummary[] spacingErrors;

    /// <summary>Drives the profile with nothing in its way. It is the reference of a closed loop.</summary>
    private readonly Vehicle pacer;
    private double pacerDemand;
    private double smallestGap = double.PositiveInfinity;
    private long step;

    public VehicleLine(Scenario scenario, VehicleSettings settings)
    {
        (this.scenario, this.settings, chance) = (scenario, settings, Chance.OfPlant(scenario));
        double Scattered(double value) => value * (1 + settings.Spread * (2 * chance.Uniform() - 1));
        vehicles = [.. settings.EngineLag.Select(lag => new Vehicle(Scattered(lag), scenario.SampleTime))];
        drag = [.. settings.Drag.Select(Scattered)];
        (demands, resistances) = (new double[vehicles.Length], new double[vehicles.Length]);
        spacingErrors = new ErrorSummary[vehicles.Length - 1];
        pacer = new Vehicle(settings.EngineLag[0], scenario.SampleTime) { Speed = scenario.Leader.Speed };
        pushes = [.. scenario.Faults.Where(fault => fault.Kind == FaultKind.Push)];
        formation = scenario.ClosedLoop ? settings.Formation(scenario.Layout) : null;
        foreach (var (index, vehicle) in vehicles.Index())
        {
            vehicle.Speed = pacer.Speed;
            vehicle.Position = formation?[index]
                ?? (index == 0 ? 0 : vehicles[index - 1].Position - settings.Length[index - 1] - WantedGap(index));
            vehicle.Drive = Resistance(index);
        }

        Truth = new AgentTable(vehicles.Length, settings.States.Count);
        Publish();
    }

    public AgentTable Truth { get; }

    /// <summary>From the front bumper of a vehicle to the rear bumper of the one ahead; NaN for the first.</summary>
    public double Gap(int agent) =>
        agent == 1 ? double.NaN : vehicles[agent - 2].Position - settings.Length[agent - 2] - vehicles[agent - 1].Position;

    /// <summary>The smallest gap so far, and the spacing errors since the warm-up.</summary>
    public SpacingResult Spacing(string name) => new(name, smallestGap, spacingErrors);

    public void Plan(double time, AgentTable inputs, Span<double> reference)
    {
        pacerDemand = scenario.Leader.DemandAt(time, scenario.SampleTime);
        for (var index = 0; index < vehicles.Length; index++)
        {
            resistances[index] = Resistance(index);
            demands[index] = Limited(index, CruiseDemand(index) + resistances[index]);
            inputs[index + 1].Fill(settings.KnownInputs ? demands[index] : double.NaN);
        }

        if (!reference.IsEmpty)
        {
            Show(pacer, reference);
            reference[^1] = pacerDemand;
        }
    }

    public void Advance(AgentTable? commands)
    {
        pacer.Advance(pacerDemand, 0);
        foreach (var push in pushes)
        {
            for (var index = 0; push.Window.Contains(step) && index < push.Agents.Count; index++)
            {
                resistances[push.Agents[index] - 1] -= push.Size;
            }
        }

        for (var index = 0; index < vehicles.Length; index++)
        {
            var gust = settings.GustStd > 0 ? settings.GustStd * chance.Gaussian() : 0;
            vehicles[index].Advance(
                commands is null ? demands[index] : Limited(index, commands.Values[index]), resistances[index] + gust);
        }

        step++;
        Publish();
    }

    private double CruiseDemand(int index)
    {
        var vehicle = vehicles[index];
        if (formation is not null)
        {
            // Following the vehicle ahead at a constant distance is not string stable, so each keeps its place beside the pacer.
            var behind = pacer.Position + formation[index] - vehicle.Position;
            return pacerDemand + (pacer.Speed - vehicle.Speed) + CruiseGain * behind;
        }

        // The constant-time-gap law u = (Δv + λ·gap error) / T is string stable for T ≥ 2τ.
        return index == 0
            ? pacerDemand + CruiseGain * (pacer.Speed - vehicle.Speed)
            : (vehicles[index - 1].Speed - vehicle.Speed + CruiseGain * (Gap(index + 1) - WantedGap(index))) / settings.Headway;
    }

    private double WantedGap(int index) => formation is null
        ? settings.StandstillGap + settings.Headway * vehicles[index].Speed
        : formation[index - 1] - formation[index] - settings.Length[index - 1];

    private double Limited(int index, double demand) =>
        Math.Clamp(demand, -settings.MaxBraking[index], settings.MaxAcceleration[index]);

    private double Resistance(int index)
    {
        var vehicle = vehicles[index];
        var slope = settings.Grade == 0
            ? 0
            : settings.Grade / 100 * Math.Cos(2 * Math.PI * vehicle.Position / settings.HillLength);
        return drag[index] * vehicle.Speed * vehicle.Speed + Gravity * slope / Math.Sqrt(1 + slope * slope);
    }

    private void Show(Vehicle vehicle, Span<double> state)
    {
        for (var index = 0; index < Truth.Width; index++)
        {
            state[index] = vehicle[settings.States[index]];
        }
    }

    private void Publish()
    {
        for (var index = 0; index < vehicles.Length; index++)
        {
            Show(vehicles[index], Truth[index + 1]);
            if (index > 0 && step < scenario.Steps)
            {
                var gap = Gap(index + 1);
                smallestGap = Math.Min(smallestGap, gap);
                spacingErrors[index - 1].Add(step < scenario.WarmUpSteps ? double.NaN : gap - WantedGap(index));
            }
        }
    }
}
