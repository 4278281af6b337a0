using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Simulation;

/// <summary>
/// Everything of a scenario that is simulated: plant, sensors, links and actuators. A step is <see cref="Sense"/>, the fleet's
/// step, <see cref="DropCorruptSamples"/>, <see cref="Actuate"/> and <see cref="Advance"/>.
/// </summary>
internal abstract class World
{
    private readonly Scenario scenario;
    private readonly LinkFaults links;
    private readonly double[] fallback;

    /// <summary>What the actuators of a closed loop are set to; null in an open loop.</summary>
    private readonly AgentTable? actuators;

    /// <summary>Vehicles are already moving, so cruise control drives them until the observers have found their speed.</summary>
    private readonly long firstEngagedStep;
    private bool engaged;

    /// <param name="scenario">What to simulate.</param>
    /// <param name="modelPlant">Makes the plant that runs the design's own model.</param>
    protected World(Scenario scenario, Func<ModelSettings, IPlant> modelPlant)
    {
        var layout = scenario.Layout;
        this.scenario = scenario;
        links = new LinkFaults(scenario);
        Inputs = new AgentTable(layout.Agents, layout.Inputs);
        Reference = [.. Enumerable.Repeat(double.NaN, scenario.ClosedLoop ? layout.States + layout.Inputs : 0)];
        Plant = scenario.Plant switch
        {
            VehicleSettings vehicles => new VehicleLine(scenario, vehicles),
            RecordingSettings recording => new RecordedDrive(scenario.Layout, recording),
            var model => modelPlant((ModelSettings)model),
        };
        WarmTruth = layout.IsOpen ? new AgentTable(layout.Agents, layout.States) : Plant.Truth;
        fallback = [.. layout.Controller?.Fallback ?? []];
        actuators = scenario.ClosedLoop ? new AgentTable(scenario.Layout.Agents, scenario.Layout.Inputs) : null;
        firstEngagedStep = Plant is VehicleLine ? scenario.WarmUpSteps : 0;
    }

    public IPlant Plant { get; }

    /// <summary>The truth, but NaN for an agent that joined less than the warm-up ago.</summary>
    public AgentTable WarmTruth { get; }

    /// <summary>The time of the step, in seconds.</summary>
    public double Time { get; private set; }

    /// <summary>The inputs from this step to the next, as far as the observers are told them.</summary>
    public AgentTable Inputs { get; }

    /// <summary>r and then u_ref, which every agent of a closed loop is sent; empty in an open loop.</summary>
    public double[] Reference { get; }

    /// <summary>Whether the commands drive the plant in this step.</summary>
    public bool IsEngaged => engaged;

    public Conditions Conditions => links.Now;

    public void Sense(long step)
    {
        Time = scenario.TimeOf(step);
        links.Draw(step);
        Plant.Plan(Time, Inputs, Reference);
        if (scenario.Layout.IsOpen)
        {
            HideAbsent(step);
        }

        engaged = actuators is not null && step >= firstEngagedStep;
        if (engaged)
        {
            Inputs.Clear();
        }
        else
        {
            Array.Fill(Reference, double.NaN);
        }

        Sample(step);
    }

    /// <summary>
    /// Takes out what a corrupt frame has kept from the observers, so that traces and baselines have the same samples.
    /// </summary>
    public abstract void DropCorruptSamples();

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
            Inputs.Values[index] = setting;
        }
    }

    public virtual void Advance() => Plant.Advance(engaged ? actuators : null);

    /// <summary>Lets the sensors measure the plant.</summary>
    protected abstract void Sample(long step);

    private void HideAbsent(long step)
    {
        for (var agent = 1; agent <= scenario.Layout.Agents; agent++)
        {
            if (Conditions.Absent[agent - 1])
            {
                Plant.Truth[agent].Fill(double.NaN);
                Inputs[agent].Fill(double.NaN);
            }

            var joined = scenario.Members[agent - 1].Steps.First;
            Plant.Truth[agent].CopyTo(WarmTruth[agent]);
            if (joined > 0 && step < joined + scenario.WarmUpSteps)
            {
                WarmTruth[agent].Fill(double.NaN);
            }
        }
    }
}
