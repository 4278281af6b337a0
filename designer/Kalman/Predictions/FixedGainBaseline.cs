using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>The errors of tuned fixed gains, for a Kalman spec that they can honour.</summary>
internal static class FixedGainBaseline
{
    /// <summary>Tuning a larger loop of states and delay line takes longer than all the other predictions together.</summary>
    private const int LargestLoop = 16;

    /// <summary>The errors, or else why there are none.</summary>
    public static (FleetErrors? Errors, string? Obstacle) Of(LinearFleet fleet, Func<Spectrum> spectrumOf)
    {
        if ((TimingObstacle(fleet.Spec) ?? UniformFleet.Obstacle(fleet)) is { } obstacle)
        {
            return (null, obstacle);
        }

        if (Equivalent(fleet) is not { } spec)
        {
            return (null, "fixed gains need process noise, and an own sensor for each relative output");
        }

        if (spec.States.Count + spec.Agent.C.RowCount * (spec.DelaySteps + 1) > LargestLoop)
        {
            return (null, "tuning them takes long at this size; design the spec with method = \"tuned\" to see");
        }

        try
        {
            var (model, spectrum) = (new SampledModel(spec), spectrumOf());
            return (Errors(fleet, new FleetCovariance(model, new Tuner(model, spectrum, null).Tune(), spectrum)), null);
        }
        catch (DesignException)
        {
            return (null, "no stable fixed gains exist for these sensors");
        }
    }

    private static string? TimingObstacle(KalmanSpec spec)
    {
        var irregular =
            spec.Sensors.FirstOrDefault(sensor => sensor.Latency > 0 || Math.Abs(sensor.Rate * spec.SampleTime - 1) > 1e-9);
        return irregular is not null ? $"\"{irregular.Name}\" is late, or does not come once in every step"
            : spec.MessagePeriodSteps > 1 ? "messages do not leave in every step"
            : spec.Dynamics.IsDiscrete ? "the model is discrete"
            : spec.Dynamics.IsAngle.Contains(true) ? "a state wraps"
            : null;
    }

    private static Spec? Equivalent(LinearFleet fleet)
    {
        var spec = fleet.Spec;
        var parameters = spec.Parameters.Of(1);
        var model = new LinearModel(spec, parameters);
        var disturbance = model.Noise.SemidefiniteFactor();
        var own = spec.Sensors.SelectMany((_, sensor) => fleet.OfOwnState(sensor, agent: 1, place: 0)).ToList();
        var relativeWeights = new double[own.Count];
        foreach (var sensor in LinearFleet.SensorsOfAgents(spec))
        {
            foreach (var (output, row) in fleet.Slopes(sensor, parameters, parameters).Own.Index())
            {
                var same = own.FindIndex(measurement =>
                    measurement.Of.OfMember.SequenceEqual(row)
                        || measurement.Of.OfMember.SequenceEqual(row.Select(slope => -slope)));
                if (same < 0)
                {
                    return null;
                }

                relativeWeights[same] +=
                    UniformFleet.SamplesPerLink(spec.Sensors[sensor]) / (fleet.VarianceOf(sensor, output) * spec.SampleTime);
            }
        }

        return own.Count == 0 || disturbance.ColumnCount == 0 ? null : new Spec
        {
            Name = spec.Name,
            Graph = spec.Graph,
            SampleTime = spec.SampleTime,
            DelaySteps = spec.DelaySteps,
            RelativeSensing = relativeWeights.Any(weight => weight > 0),
            Agent = new AgentModel
            {
                A = model.A,
                Bd = disturbance,
                C = Matrix.Build.DenseOfRowArrays(own.Select(measurement => measurement.Of.OfMember)),
                States = spec.States,
                Outputs = [.. own.Select((_, output) => $"y{output + 1}")],
                Inputs = [],
            },
            Weights = new Weights(
                Matrix.Build.DenseOfDiagonalArray([.. own.Select(measurement => 1 / (measurement.Variance * spec.SampleTime))]),
                Matrix.Build.DenseOfDiagonalArray(relativeWeights),
                Matrices.Identity(disturbance.ColumnCount)),
        };
    }

    /// <summary>A relative output is formed from the estimates of the two agents, so each mode counts λ times in it.</summary>
    private static FleetErrors Errors(LinearFleet fleet, FleetCovariance covariance)
    {
        var (spec, modes) = (fleet.Spec, covariance.Rule.Modes);
        Matrix Sum(Func<Mode, double> share) =>
            modes.Select(mode => share(mode) * covariance.At(mode.Lambda)).Aggregate((a, b) => a + b);
        var links = modes.Sum(mode => mode.Weight * mode.Lambda) / 2;
        var acrossLinks = Sum(mode => mode.Weight * mode.Lambda / links);
        var relative = LinearFleet.SensorsOfAgents(spec).SelectMany(sensor => Matrix.Build
            .DenseOfRowArrays(fleet.Slopes(sensor, spec.Parameters.Of(1), spec.Parameters.Of(1)).Own).Congruence(acrossLinks)
            .Diagonal());
        return FleetVariances.Summary(
            spec, [.. Sum(mode => mode.Weight / spec.Graph.Agents).Diagonal(), .. relative], isEstimate: false);
    }
}
