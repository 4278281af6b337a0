using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Sensors;

/// <summary>One fault at work on the samples that it strikes.</summary>
internal sealed class SensorFault
{
    private readonly FaultEffect effect;

    /// <summary>Each struck value: its array, its index there, and its output.</summary>
    private readonly (double[] Values, int Index, int Output)[] targets;
    private readonly double?[] frozen;

    public SensorFault(Fault fault, FleetSamples samples, Chance chance)
    {
        var layout = samples.Layout;
        effect = new FaultEffect(fault, chance, layout.Outputs, layout.Spec.SampleTime);
        var own = fault.Agents.Where(_ => fault.Sensors.Contains(FixedGainTerms.OwnSensor))
            .Select(agent => (samples.Y.Values, Row: agent - 1));
        var relative = fault.Agents.Where(_ => fault.Sensors.Contains(FixedGainTerms.RelativeSensor))
            .SelectMany(agent => Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)))
            .Select(link => (Values: samples.Z, Row: link));
        targets = [.. own.Concat(relative)
            .SelectMany(_ => fault.Outputs, (row, output) => (row.Values, row.Row * layout.Outputs + output, output))];
        frozen = new double?[targets.Length];
    }

    public void Apply(long step)
    {
        if (!effect.Begin(step))
        {
            return;
        }

        for (var target = 0; target < targets.Length; target++)
        {
            var (values, index, output) = targets[target];
            values[index] = effect.Apply(values[index], output, ref frozen[target]);
        }
    }
}
