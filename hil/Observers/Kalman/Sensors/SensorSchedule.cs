using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>One sensor of one agent over a run: how it is set in each step, and when it takes its samples.</summary>
internal sealed class SensorSchedule
{
    private const double MicrosecondsPerSecond = 1e6;

    private readonly double sampleTime;
    private readonly SensorSetting ofSpec;
    private readonly SensorSetting[] tables;
    private readonly long firstStep;
    private long nextChange;

    /// <summary>Sample n is due at this time plus n over the rate.</summary>
    private double origin;
    private long taken;

    public SensorSchedule(Scenario scenario, int agent, SensorSetting ofSpec)
    {
        sampleTime = scenario.SampleTime;
        this.ofSpec = ofSpec;
        Agent = agent;
        Setting = ofSpec;
        tables =
            [.. ((NamedSensors)scenario.Sensors).Tables.Where(table => table.Sensor == Sensor && table.Agents.Contains(agent))];
        firstStep = scenario.Members[agent - 1].Steps.First;
    }

    public int Agent { get; }

    public int Sensor => ofSpec.Sensor;

    public SensorSetting Setting { get; private set; }

    /// <summary>Null for a sensor that sees nothing but its own agent.</summary>
    public Sightlines? Sight { get; init; }

    /// <summary>
    /// A time in whole microseconds, as a frame carries it. That of a step is never rounded past the step, lest it come late.
    /// </summary>
    public static double Stamp(double seconds, double sampleTime)
    {
        var nearest = Math.Round(seconds * MicrosecondsPerSecond) / MicrosecondsPerSecond;
        return KalmanSamples.StepOf(nearest, sampleTime) > KalmanSamples.StepOf(seconds, sampleTime)
            ? Math.Floor(seconds * MicrosecondsPerSecond) / MicrosecondsPerSecond
            : nearest;
    }

    /// <summary>Call it for each step in which the agent is present.</summary>
    public void Begin(long step)
    {
        if (step >= nextChange)
        {
            Change(step);
        }
    }

    /// <summary>Takes the time of the next sample, if that is no later than the step.</summary>
    public bool TryTake(long step, out double time)
    {
        do
        {
            time = Stamp(origin + taken / Setting.Rate!.Value, sampleTime);
            if (KalmanSamples.StepOf(time, sampleTime) > step)
            {
                return false;
            }

            taken++;
        }
        while (StepTime.FromSeconds(time, sampleTime).Step < firstStep);

        return true;
    }

    private void Change(long step)
    {
        var rate = Setting.Rate;
        Setting = tables.Where(table => table.Window.Contains(step)).Aggregate(ofSpec, (soFar, table) => soFar.ChangedBy(table));
        nextChange = tables.SelectMany(table => (long[])[table.Window.First, table.Window.End]).Where(change => change > step)
            .DefaultIfEmpty(long.MaxValue).Min();
        if (step == firstStep || Setting.Rate != rate)
        {
            origin = step * sampleTime;
            taken = 0;
        }
    }
}
