using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;
using EmbeddedObserver.Hil.Simulation.Sensors;

namespace EmbeddedObserver.Hil.Simulation;

/// <summary>
/// Everything of a scenario that is simulated: plant, sensors, links and actuators. A step is <see cref="Sense"/>, the fleet's
/// step, <see cref="DropCorruptSamples"/>, <see cref="Actuate"/> and <see cref="Advance"/>.
/// </summary>
internal sealed class World
{
    private readonly Scenario scenario;
    private readonly SensorBank sensors;
    private readonly LinkFaults links;
    private readonly double[] fallback;

    /// <summary>What the actuators of a closed loop are set to; null in an open loop.</summary>
    private readonly AgentTable? actuators;

    /// <summary>Vehicles are already moving, so cruise control drives them until the observers have found their speed.</summary>
    private readonly long firstEngagedStep;
    private bool engaged;

    public World(Scenario scenario)
    {
        this.scenario = scenario;
        Samples = new FleetSamples(scenario.Layout);
        (sensors, links) = (new SensorBank(scenario, Samples), new LinkFaults(scenario));
        Plant = scenario.Plant switch
        {
            VehicleSettings vehicles => new VehicleLine(scenario, vehicles),
            RecordingSettings recording => new RecordedDrive(scenario.Layout, recording),
            var model => new LinearPlant(scenario, (ModelSettings)model),
        };
        fallback = [.. scenario.Design.Spec.Controller?.Fallback ?? []];
        actuators = scenario.ClosedLoop ? new AgentTable(scenario.Layout.Agents, scenario.Layout.Inputs) : null;
        firstEngagedStep = Plant is VehicleLine ? scenario.WarmUpSteps : 0;
    }

    public IPlant Plant { get; }

    public FleetSamples Samples { get; }

    public Conditions Conditions => links.Now;

    public void Sense(long step)
    {
        Samples.Time = scenario.TimeOf(step);
        links.Draw(step);
        Plant.Plan(Samples.Time, Samples.U, Samples.Reference);
        sensors.Sample(step, Plant.Truth);
        engaged = actuators is not null && step >= firstEngagedStep;
        if (engaged)
        {
            Samples.U.Clear();
        }
        else
        {
            Array.Fill(Samples.Reference, double.NaN);
        }
    }

    /// <summary>
    /// Takes out what a corrupt frame has kept from the observers, so that traces and baselines have the same samples.
    /// </summary>
    public void DropCorruptSamples()
    {
        for (var agent = 1; agent <= scenario.Layout.Agents; agent++)
        {
            if (Conditions.Corruption[agent - 1] >= 0)
            {
                Samples.Y[agent].Fill(double.NaN);
                Samples.U[agent].Fill(double.NaN);
                Samples.ZOfAgent(agent).Fill(double.NaN);
            }
        }
    }

    /// <summary>
    /// Makes a closed loop's commands this step's inputs. Without a new command an actuator keeps the last one; it takes the
    /// design's fallback before the first, and while its node is off.
    /// </summary>
    public void Actuate(AgentTable commands)
    {
        for (var index = 0; engaged && index < actuators!.Values.Length; index++)
        {
            var (row, input) = Math.DivRem(index, actuators.Width);
            ref var setting = ref actuators.Values[index];
            setting = double.IsFinite(commands.Values[index]) ? commands.Values[index]
                : Conditions.Down[row] || double.IsNaN(setting) ? fallback[input]
                : setting;
            Samples.U.Values[index] = setting;
        }
    }

    public void Advance() => Plant.Advance(engaged ? actuators : null);
}
