using EmbeddedObserver.Hil.Observers.Kalman.Sensors;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>The world as a Kalman observer takes it: time-stamped samples of named sensors, as they arrive.</summary>
internal sealed class KalmanWorld : World
{
    private readonly double sampleTime;
    private readonly SensorBank sensors;

    // Sensors may measure the inputs, so the plant always gives them. The sensor bank keeps them from the observers.
    public KalmanWorld(Scenario scenario)
        : base(scenario with { Plant = scenario.Plant with { KnownInputs = true } }, model => new FormulaPlant(scenario, model))
    {
        sampleTime = scenario.SampleTime;
        sensors = new SensorBank(scenario, this);
        Gaps = new SensorGaps((KalmanLayout)scenario.Layout, sensors.Sees);
    }

    /// <summary>Those that arrive in this step.</summary>
    public KalmanSamples Samples { get; } = new();

    /// <summary>The gaps to the agents that are in sight in this step.</summary>
    public GapMap Gaps { get; }

    public override void DropCorruptSamples()
    {
        for (var index = Samples.Count - 1; index >= 0; index--)
        {
            if (Conditions.Corruption[Samples[index].Agent - 1] >= 0)
            {
                Samples.RemoveAt(index);
            }
        }
    }

    public override void Advance()
    {
        sensors.EndStep();
        base.Advance();
    }

    protected override void Sample(long step)
    {
        Samples.Clear();
        sensors.Sample(step, Samples);
        var time = SensorSchedule.Stamp(step * sampleTime, sampleTime);
        for (var agent = 1; IsEngaged && agent <= Conditions.ReferenceLost.Length; agent++)
        {
            if (!Conditions.ReferenceLost[agent - 1])
            {
                Samples.Add(new SampleHeader(agent, IKalmanObserver.ReferenceSensor, 0, time), Reference, []);
            }
        }
    }
}
