using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>How one node runs. Times are in seconds; <c>eobs node --help</c> explains each.</summary>
internal sealed record NodeOptions
{
    public const int DefaultAbsentAfter = 3;

    public required BrokerOptions Broker { get; init; }

    public IReadOnlyList<SensorOptions> Sensors { get; init; } = [SensorOptions.Mqtt];

    public ClockKind Clock { get; init; }

    /// <summary>
    /// How long a step waits for neighbours' messages; null for h/2 under the system clock and 1 s under the sensor clock.
    /// </summary>
    public double? Deadline { get; init; }

    /// <summary>Where the user wrote the deadline, for messages.</summary>
    public string? DeadlinePlace { get; init; }

    /// <summary>After so many missed deadlines in a row, a neighbour is not waited for until it is heard again.</summary>
    public int AbsentAfter { get; init; } = DefaultAbsentAfter;

    /// <summary>
    /// How long a step waits for its samples; null for 0 under the system clock and h/2 under the sensor clock.
    /// </summary>
    public double? Latency { get; init; }

    /// <summary>For how long an input u stays in force when no newer one comes.</summary>
    public double InputHold { get; init; }

    /// <summary>For how long before each step of the system clock the thread spins and does not sleep.</summary>
    public double Spin { get; init; }

    /// <summary>1 to 99, or 0 for ordinary scheduling.</summary>
    public int RealTimePriority { get; init; }

    public string? RecordPath { get; init; }

    public double StatusPeriod { get; init; } = 1;

    /// <summary>Told of each problem as it begins and ends, never on the step thread.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>
    /// Called on the step thread with each step's result, broker or no broker. The result is valid during the call.
    /// </summary>
    public Action<long, StepResult>? OnStep { get; init; }

    public TimeProvider WallClock { get; init; } = TimeProvider.System;

    /// <summary>The same node with one source: frames on a serial port.</summary>
    public NodeOptions WithFramesFrom(SerialAddress port) => this with { Sensors = [SensorOptions.Frames(port)] };

    public double DeadlineFor(double sampleTime) => Deadline ?? (Clock == ClockKind.Sensor ? 1 : sampleTime / 2);

    public double LatencyFor(double sampleTime) => Latency ?? (Clock == ClockKind.Sensor ? sampleTime / 2 : 0);

    /// <exception cref="NodeSetupException">A sensor's options do not fit the design.</exception>
    public SensorSource[] CreateSources(AgentDefinition agent, Func<SensorOptions, ISampleLayout> layoutFor)
    {
        var sources = new List<SensorSource>();
        foreach (var sensor in Sensors)
        {
            var layout = layoutFor(sensor);
            var usualTiming = Clock == ClockKind.Sensor || layout.UsesStamps ? SampleTiming.Stamp : SampleTiming.Arrival;
            var isClock = sources.Count == 0 && Clock == ClockKind.Sensor;
            sources.Add(new SensorSource(
                sensor, sensor.Timing ?? usualTiming, isClock, agent, layout, WallClock, RealTimePriority,
                isLockstep: Clock == ClockKind.Sensor));
        }

        return [.. sources];
    }
}
