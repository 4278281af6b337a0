using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Sensors;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>The world as fixed gains take it: a table of y, u and z in every step.</summary>
internal sealed class FixedGainWorld : World
{
    private readonly SensorBank sensors;

    public FixedGainWorld(Scenario scenario)
        : base(scenario, model => new LinearPlant(scenario, (FixedGainDesign)scenario.Design, model))
    {
        Samples = new FleetSamples((FixedGainLayout)scenario.Layout) { U = Inputs, Reference = Reference };
        sensors = new SensorBank(scenario, Samples);
    }

    public FleetSamples Samples { get; }

    public override void DropCorruptSamples()
    {
        for (var agent = 1; agent <= Samples.Layout.Agents; agent++)
        {
            if (Conditions.Corruption[agent - 1] >= 0)
            {
                Samples.Y[agent].Fill(double.NaN);
                Samples.U[agent].Fill(double.NaN);
                Samples.ZOfAgent(agent).Fill(double.NaN);
            }
        }
    }

    protected override void Sample(long step)
    {
        Samples.Time = Time;
        sensors.Sample(step, Plant.Truth);
    }
}
