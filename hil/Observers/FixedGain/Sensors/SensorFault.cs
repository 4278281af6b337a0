using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Sensors;

/// <summary>One fault at work on the samples that it strikes.</summary>
internal sealed class SensorFault
{
    private readonly Fault fault;
    private readonly Chance chance;
    private readonly double sampleTime;

    /// <summary>Each struck value: its array, its index there, and its output.</summary>
    private readonly (double[] Values, int Index, int Output)[] targets;
    private readonly double[] frozen;
    private readonly double[] shared;

    public SensorFault(Fault fault, FleetSamples samples, Chance chance)
    {
        var layout = samples.Layout;
        (this.fault, this.chance, sampleTime) = (fault, chance, layout.Spec.SampleTime);
        var own = fault.Agents.Where(_ => fault.Sensors.Contains(FixedGainTerms.OwnSensor))
            .Select(agent => (samples.Y.Values, Row: agent - 1));
        var relative = fault.Agents.Where(_ => fault.Sensors.Contains(FixedGainTerms.RelativeSensor))
            .SelectMany(agent => Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)))
            .Select(link => (Values: samples.Z, Row: link));
        targets = [.. own.Concat(relative)
            .SelectMany(_ => fault.Outputs, (row, output) => (row.Values, row.Row * layout.Outputs + output, output))];
        frozen = new double[targets.Length];
        shared = [.. Enumerable.Range(0, layout.Outputs).Select(_ => fault.Size * chance.Gaussian())];
    }

    public void Apply(long step)
    {
        if (!fault.Window.Contains(step))
        {
            return;
        }

        if (fault.Kind == FaultKind.SharedError)
        {
            // A first-order Gauss–Markov process, the usual model of a satellite receiver's slow error.
            var memory = Math.Exp(-sampleTime / fault.Time);
            for (var output = 0; output < shared.Length; output++)
            {
                shared[output] = memory * shared[output] + fault.Size * Math.Sqrt(1 - memory * memory) * chance.Gaussian();
            }
        }

        for (var target = 0; target < targets.Length; target++)
        {
            var (values, index, output) = targets[target];
            var value = values[index];
            values[index] = fault.Kind switch
            {
                FaultKind.Noise => value + fault.Size * chance.Gaussian(),
                FaultKind.SharedError => value + shared[output],
                FaultKind.Bias => value + fault.Size + fault.Drift * (step - fault.Window.First) * sampleTime,
                FaultKind.Quantisation => Math.Round(value / fault.Size) * fault.Size,
                FaultKind.Outliers =>
                    chance.Hits(fault.Probability) ? value + (chance.Hits(0.5) ? fault.Size : -fault.Size) : value,
                FaultKind.Freeze => step == fault.Window.First ? frozen[target] = value : frozen[target],
                _ => double.NaN,
            };
        }
    }
}
