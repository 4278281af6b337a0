using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Sensors;

/// <summary>
/// The simulated sensors of a fleet. Each agent measures its own outputs; with relative sensing, the higher-numbered end of each
/// edge also measures across it, as a follower's radar does.
/// </summary>
internal sealed class SensorBank
{
    private readonly FixedGainLayout layout;
    private readonly FleetSamples samples;
    private readonly Chance chance;
    private readonly OutputMap outputs;
    private readonly DenseRows ownNoise;
    private readonly DenseRows relativeNoise;
    private readonly CorrelatedNoise? correlated;
    private readonly bool[] hasRelativeSensor;
    private readonly SensorFault[] faults;

    /// <summary>Sensors that write into <paramref name="samples"/>.</summary>
    public SensorBank(Scenario scenario, FleetSamples samples)
    {
        var (spec, noise) = (samples.Layout.Spec, (OutputNoise)scenario.Sensors);
        DenseRows Noise(IReadOnlyList<double>? std, Matrix<double> weight) =>
            new(std is null
                ? DenseRows.InverseRoot(spec.SampleTime * weight)
                : Matrix<double>.Build.DenseOfDiagonalArray([.. std]));

        (layout, this.samples, chance, outputs) =
            (samples.Layout, samples, Chance.OfSensors(scenario), new OutputMap(spec.Agent));
        ownNoise = Noise(noise.SensorStd, spec.Weights.Q1);
        relativeNoise = Noise(noise.RelativeStd, spec.Weights.Q2);
        correlated = spec.RelativeSensing || noise.SensorStd is not null ? null : new CorrelatedNoise(layout);
        hasRelativeSensor = [.. spec.Weights.Q2.Diagonal().Select(weight => weight > 0)];
        faults = [.. scenario.Faults.Index().Where(fault => fault.Item.StrikesSensors)
            .Select(fault => new SensorFault(fault.Item, samples, Chance.OfFault(scenario, fault.Index)))];
    }

    /// <summary>Measures the truth, adds the noise, and then lets each fault act in the order of the scenario.</summary>
    public void Sample(long step, AgentTable truth)
    {
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            for (var output = 0; output < layout.Outputs; output++)
            {
                samples.Y[agent][output] = outputs.Of(output, truth[agent]);
            }
        }

        for (var link = 0; layout.Spec.RelativeSensing && link < layout.Links; link++)
        {
            if (layout.Neighbour(link) < layout.Owner(link))
            {
                MeasureAcross(link);
            }
        }

        correlated?.AddTo(samples.Y, chance);
        for (var agent = 1; correlated is null && agent <= layout.Agents; agent++)
        {
            ownNoise.AddNoise(chance, samples.Y[agent]);
        }

        foreach (var fault in faults)
        {
            fault.Apply(step);
        }
    }

    private void MeasureAcross(int link)
    {
        var z = samples.ZOfLink(link);
        for (var output = 0; output < z.Length; output++)
        {
            var difference = samples.Y[layout.Owner(link)][output] - samples.Y[layout.Neighbour(link)][output];
            z[output] = hasRelativeSensor[output] ? difference : double.NaN;
        }

        relativeNoise.AddNoise(chance, z);
    }
}
