using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Hil.Simulation.Plants;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>The simulated sensors of a Kalman fleet, each with its own rate, latency, noise and sight.</summary>
internal sealed class SensorBank
{
    private readonly KalmanLayout layout;
    private readonly World world;
    private readonly double sampleTime;
    private readonly Chance chance;
    private readonly SensorSchedule[] schedules;
    private readonly Dictionary<(int Sensor, int Agent), Sightlines> sights;
    private readonly SensorFault[] faults;
    private readonly DelayLine underWay;
    private readonly bool addsInputNoise;

    /// <summary>The truth and the inputs of the step before, for the samples that lie between two steps.</summary>
    private readonly AgentTable lastTruth;
    private readonly AgentTable lastInputs;

    public SensorBank(Scenario scenario, World world)
    {
        layout = (KalmanLayout)scenario.Layout;
        this.world = world;
        sampleTime = scenario.SampleTime;
        chance = Chance.OfSensors(scenario);
        schedules = [.. Enumerable.Range(1, layout.Agents).SelectMany(agent => SchedulesOf(scenario, agent))];
        sights = schedules.Where(one => one.Sight is not null).ToDictionary(one => (one.Sensor, one.Agent), one => one.Sight!);
        faults = [.. scenario.Faults.Index().Where(fault => fault.Item.StrikesSensors)
            .Select(fault => new SensorFault(fault.Item, Chance.OfFault(scenario, fault.Index), sampleTime))];
        underWay = new DelayLine(sampleTime);

        // The model plant has the inputs' noise in its motion already.
        addsInputNoise = scenario.Plant is not ModelSettings;
        lastTruth = new AgentTable(layout.Agents, layout.States);
        lastInputs = new AgentTable(layout.Agents, layout.Inputs);
        Array.Clear(lastInputs.Values);
    }

    /// <inheritdoc cref="InSight"/>
    public bool Sees(int sensor, int agent, int other) => sights.TryGetValue((sensor, agent), out var sight) && sight.Sees(other);

    /// <summary>Takes the samples since the step before, and gives out those that arrive in this one.</summary>
    public void Sample(long step, KalmanSamples arrived)
    {
        foreach (var fault in faults)
        {
            fault.Begin(step);
        }

        foreach (var schedule in schedules)
        {
            var isPresent = !world.Conditions.Absent[schedule.Agent - 1];
            if (isPresent)
            {
                schedule.Begin(step);
            }

            schedule.Sight?.Update(schedule.Setting, world.Plant, world.Conditions);
            while (isPresent && schedule.TryTake(step, out var time))
            {
                Measure(schedule, time, StepsAgo(step, time));
            }
        }

        underWay.Release(step, world.Conditions.Absent, arrived);
    }

    /// <summary>Call it once the step's inputs are known.</summary>
    public void EndStep()
    {
        world.Plant.Truth.Values.CopyTo(lastTruth.Values, 0);
        for (var index = 0; index < lastInputs.Values.Length; index++)
        {
            lastInputs.Values[index] = double.IsNaN(world.Inputs.Values[index]) ? 0 : world.Inputs.Values[index];
        }
    }

    private double StepsAgo(long step, double time) =>
        StepTime.FromSeconds(time, sampleTime) == new StepTime(step) ? 0 : step - time / sampleTime;

    private IEnumerable<SensorSchedule> SchedulesOf(Scenario scenario, int agent)
    {
        SensorSetting Usual(int sensor) => new(sensor, new HashSet<int>(), new StepWindow(0, scenario.Steps));
        if (layout.Inputs > 0 && scenario.Plant.KnownInputs)
        {
            yield return new(scenario, agent, Usual(IKalmanObserver.InputSensor) with { Rate = 1 / sampleTime });
        }

        foreach (var (index, sensor) in layout.Spec.Sensors.Index().Where(sensor => sensor.Item.IsOn(agent)))
        {
            double[] std = [.. sensor.Outputs.Select(output => output.Std)];
            yield return new(scenario, agent, Usual(index) with { Rate = sensor.Rate, Latency = sensor.Latency, Std = std })
            {
                Sight = sensor.IsRelative ? new Sightlines(layout, sensor, agent) : null,
            };
        }
    }

    private void Measure(SensorSchedule schedule, double time, double stepsAgo)
    {
        var (agent, isOnStep) = (schedule.Agent, stepsAgo * sampleTime < 1e-6);
        if (schedule.Sensor == IKalmanObserver.InputSensor)
        {
            // While a loop is closed, each filter knows its own command.
            Span<double> told = stackalloc double[layout.Inputs];
            (isOnStep || world.IsEngaged ? world.Inputs : lastInputs)[agent].CopyTo(told);
            Emit(schedule, 0, time, told);
            return;
        }

        var sensor = layout.Sensors[schedule.Sensor];
        var isKnown = isOnStep && !world.Inputs[agent].Contains(double.NaN);
        var input = (isKnown ? world.Inputs : lastInputs)[agent];
        Span<double> values = stackalloc double[sensor.Outputs];
        Span<double> own = stackalloc double[layout.States];
        Span<double> other = stackalloc double[layout.States];
        StateOf(agent, stepsAgo, own);
        if (schedule.Sight is null)
        {
            sensor.Measure(agent, own, input, [], [], values);
            Emit(schedule, 0, time, values);
            return;
        }

        foreach (var target in schedule.Sight.Targets)
        {
            StateOfTarget(agent, target, stepsAgo, other);
            var parameters = target.Landmark?.Parameters ?? layout.Spec.Parameters.Of(target.Number);
            sensor.Measure(agent, own, input, other, parameters, values);
            Emit(schedule, target.Number, time, values);
        }
    }

    private void StateOfTarget(int agent, Target target, double stepsAgo, Span<double> state)
    {
        if (target.Landmark is { } landmark)
        {
            landmark.State.CopyTo(state);
        }
        else if (world.Plant is not VehicleLine line || line.Ahead(agent) != target.Number
            || !line.TryGetStranger(agent, stepsAgo * sampleTime, state))
        {
            StateOf(target.Number, stepsAgo, state);
        }
    }

    /// <summary>Between two steps, the truth is taken to move in a straight line.</summary>
    private void StateOf(int agent, double stepsAgo, Span<double> state)
    {
        world.Plant.Truth[agent].CopyTo(state);
        for (var index = 0; stepsAgo > 0 && index < state.Length; index++)
        {
            var change = state[index] - lastTruth[agent][index];
            state[index] -= stepsAgo * (layout.Spec.Dynamics.IsAngle[index] ? Angle.Wrap(change) : change);
        }
    }

    /// <summary>Adds the noise, lets each fault act in the order of the scenario, and sends the sample on its way.</summary>
    private void Emit(SensorSchedule schedule, int target, double time, Span<double> values)
    {
        var (agent, sensor, setting) = (schedule.Agent, schedule.Sensor, schedule.Setting);
        for (var output = 0; output < values.Length; output++)
        {
            values[output] += (setting.Std?[output] ?? InputStd(output, setting)) * chance.Gaussian();
        }

        var arrival = time + (setting.Latency ?? 0) + (setting.Jitter * chance.Uniform() ?? 0);
        foreach (var fault in faults)
        {
            fault.Apply(agent, sensor, target, values);
        }

        for (var output = 0; output < values.Length; output++)
        {
            var isAngle = sensor >= 0 && layout.Spec.Sensors[sensor].Outputs[output].IsAngle;
            values[output] = !double.IsFinite(values[output]) ? double.NaN
                : isAngle ? Angle.Wrap(values[output])
                : values[output];
        }

        if (values.ContainsAnyExcept(double.NaN))
        {
            var header = new SampleHeader(agent, sensor, setting.NamesTarget == false ? 0 : target, time)
            {
                Arrival = SensorSchedule.Stamp(arrival, sampleTime),
            };
            underWay.Add(header, values, setting.ReportsStd == true ? setting.Std : []);
        }
    }

    /// <summary>The noise of one sample of an input, from the spec's figure per √Hz.</summary>
    private double InputStd(int input, SensorSetting setting)
    {
        var dynamics = layout.Spec.Dynamics;
        var bandwidth = dynamics.IsDiscrete ? setting.Rate!.Value * sampleTime : setting.Rate!.Value;
        return addsInputNoise ? dynamics.InputStd[input] * Math.Sqrt(bandwidth) : 0;
    }
}
