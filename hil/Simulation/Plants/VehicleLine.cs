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
    private readonly Fault[] cutIns;
    private readonly ErrorSummary[] spacingErrors;
    private readonly Lane lane;
    private readonly VehicleGauge[] gauges;
    private readonly VehicleGauge[] strangerGauges;
    private readonly VehicleGauge pacerGauge;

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
        cutIns = [.. scenario.Faults.Where(fault => fault.Kind == FaultKind.CutIn)];
        gauges = [.. vehicles.Select(_ => new VehicleGauge(settings, scenario.SampleTime))];
        pacerGauge = new VehicleGauge(settings, scenario.SampleTime);
        strangerGauges = [.. vehicles.Select(_ => new VehicleGauge(settings, scenario.SampleTime))];
        lane = new Lane(vehicles.Length);
        foreach (var index in Enumerable.Range(0, vehicles.Length).Where(index => scenario.Members[index].Steps.First == 0))
        {
            Enter(index, lane.Last);
        }

        ChangeLanes();
        Truth = new AgentTable(vehicles.Length, settings.States.Count);
        Publish();
    }

    public AgentTable Truth { get; }

    /// <summary>From the front bumper of a vehicle to the rear bumper of whatever is ahead; NaN if there is nothing.</summary>
    public double Gap(int agent)
    {
        var ahead = lane.AheadOf(agent - 1);
        return ahead == Lane.Nobody
            ? double.NaN
            : vehicles[ahead].Position - settings.Length[ahead] - vehicles[agent - 1].Position
                - lane.StrangerSetbacks[agent - 1];
    }

    /// <summary>The agent ahead of an agent on the road; 0 for none.</summary>
    public int Ahead(int agent) => lane.AheadOf(agent - 1) + 1;

    public int Behind(int agent) => lane.Behind(agent - 1) + 1;

    /// <summary>
    /// The state that the agent ahead would have if its rear were where that of a stranger in between is, some seconds ago.
    /// </summary>
    /// <returns>False if there is no stranger.</returns>
    public bool TryGetStranger(int agent, double secondsAgo, Span<double> state)
    {
        if (lane.StrangerSetbacks[agent - 1] == 0)
        {
            return false;
        }

        var ahead = vehicles[lane.AheadOf(agent - 1)];
        strangerGauges[agent - 1].ReadStates(ahead, state, lane.StrangerSetbacks[agent - 1] + ahead.Speed * secondsAgo);
        return true;
    }

    /// <summary>The smallest gap so far, and the spacing errors since the warm-up.</summary>
    public SpacingResult Spacing(string name) => new(name, smallestGap, spacingErrors);

    public void Plan(double time, AgentTable inputs, Span<double> reference)
    {
        inputs.Clear();
        pacerDemand = scenario.Leader.DemandAt(time, scenario.SampleTime);
        for (var index = 0; index < vehicles.Length; index++)
        {
            resistances[index] = Resistance(index);
            demands[index] = Limited(index, CruiseDemand(index) + resistances[index]);
            if (settings.KnownInputs)
            {
                gauges[index].ReadInputs(vehicles[index], demands[index], inputs[index + 1]);
            }
        }

        if (!reference.IsEmpty)
        {
            pacerGauge.ReadStates(pacer, reference);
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
        ChangeLanes();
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
        var ahead = lane.AheadOf(index);
        return ahead == Lane.Nobody
            ? pacerDemand + CruiseGain * (pacer.Speed - vehicle.Speed)
            : (vehicles[ahead].Speed - vehicle.Speed + CruiseGain * (Gap(index + 1) - WantedGap(index))) / settings.Headway;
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

    /// <summary>Places a vehicle at its wanted gap behind another, or halfway if there is one behind that already.</summary>
    private void Enter(int index, int leader)
    {
        var vehicle = vehicles[index];
        lane.Insert(index, leader);
        vehicle.Speed = leader == Lane.Nobody ? pacer.Speed : vehicles[leader].Speed;
        if (formation is not null || leader == Lane.Nobody)
        {
            vehicle.Position = formation?[index] ?? pacer.Position;
        }
        else
        {
            var (rear, follower) = (vehicles[leader].Position - settings.Length[leader], lane.Behind(index));
            var gap = follower == Lane.Nobody
                ? WantedGap(index)
                : (rear - vehicles[follower].Position - settings.Length[index]) / 2;
            vehicle.Position = rear - gap;
        }

        vehicle.Drive = Resistance(index);
    }

    private void ChangeLanes()
    {
        for (var index = 0; scenario.Layout.IsOpen && step > 0 && index < vehicles.Length; index++)
        {
            if (scenario.Members[index].Steps.End == step)
            {
                lane.Remove(index);
            }
        }

        for (var index = 0; scenario.Layout.IsOpen && step > 0 && index < vehicles.Length; index++)
        {
            var member = scenario.Members[index];
            if (member.Steps.First == step)
            {
                Enter(index, member.Behind == 0 ? lane.Last : member.Behind - 1);
            }
        }

        foreach (var cutIn in cutIns)
        {
            if (step == cutIn.Window.First || step == cutIn.Window.End)
            {
                SwitchStrangers(cutIn);
            }
        }
    }

    private void SwitchStrangers(Fault cutIn)
    {
        foreach (var agent in cutIn.Agents)
        {
            lane.StrangerSetbacks[agent - 1] = 0;
            var gap = Gap(agent);
            if (step == cutIn.Window.First && gap > 0)
            {
                lane.StrangerSetbacks[agent - 1] = gap - (cutIn.Gap < gap ? cutIn.Gap.Value : gap / 2);
            }
        }
    }

    private void Publish()
    {
        for (var index = 0; index < vehicles.Length; index++)
        {
            gauges[index].ReadStates(vehicles[index], Truth[index + 1]);
            if (index > 0 && lane.AheadOf(index) != Lane.Nobody && step < scenario.Steps)
            {
                var gap = Gap(index + 1);
                smallestGap = Math.Min(smallestGap, gap);
                spacingErrors[index - 1].Add(step < scenario.WarmUpSteps ? double.NaN : gap - WantedGap(index));
            }
        }
    }
}
