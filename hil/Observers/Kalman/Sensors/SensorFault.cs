using System.Runtime.InteropServices;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>One fault at work on the samples of named sensors.</summary>
internal sealed class SensorFault(Fault fault, Chance chance, double sampleTime)
{
    private readonly FaultEffect effect = new(fault, chance, fault.Outputs.Max() + 1, sampleTime);
    private readonly HashSet<int> agents = [.. fault.Agents];
    private readonly int[] sensors = [.. fault.Sensors];
    private readonly int[] outputs = [.. fault.Outputs];
    private readonly Dictionary<(int Agent, int Sensor, int Target, int Output), double?> frozen = [];
    private bool isActive;

    public void Begin(long step) => isActive = effect.Begin(step);

    /// <summary>Changes the values that an agent's sensor gives of a target, or of itself for the target 0.</summary>
    public void Apply(int agent, int sensor, int target, Span<double> values)
    {
        if (!isActive || !agents.Contains(agent) || !sensors.AsSpan().Contains(sensor))
        {
            return;
        }

        foreach (var output in outputs)
        {
            if (output < values.Length)
            {
                ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(frozen, (agent, sensor, target, output), out _);
                values[output] = effect.Apply(values[output], output, ref first);
            }
        }
    }
}
