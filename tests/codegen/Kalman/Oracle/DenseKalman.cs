using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Codegen.Tests.Kalman.Oracle;

/// <summary>
/// The textbook Kalman filter of a linear fleet, on dense matrices. It has no history: it runs again from the start.
/// </summary>
internal sealed class DenseKalman(KalmanSpec spec, IReadOnlyList<int> window)
{
    private readonly int n = spec.States.Count;
    private readonly Dictionary<(int Agent, double Part), LinearModel> models = [];

    /// <summary>The joint estimate of a step from these samples, each used once at its own time.</summary>
    public (Vector<double> State, Matrix Covariance) Run(IReadOnlyList<Sample> samples, long lastStep)
    {
        var state = CreateVector.Dense([.. window.SelectMany(agent => spec.X0!.Of(agent))]);
        var covariance = CreateMatrix.DenseOfDiagonalArray([.. window.SelectMany(spec.X0Std!.Of).Select(std => std * std)]);
        for (var step = 0; ; step++)
        {
            var inputs = window.Select(agent => MeanInput(samples, agent, step)).ToList();
            foreach (var sample in samples.Where(sample => sample.Time.Step == step && sample.Sensor >= 0))
            {
                (state, covariance) = Correct(state, covariance, sample, inputs);
            }

            if (step == lastStep)
            {
                return (state, covariance);
            }

            var (transition, forced, noise) = Motion(1, inputs);
            state = transition * state + forced;
            covariance = transition * covariance * transition.Transpose() + noise;
        }
    }

    private (Vector<double>, Matrix) Correct(Vector<double> state, Matrix covariance, Sample sample, List<double[]> inputs)
    {
        var sensor = spec.Sensors[sample.Sensor];
        var present = Enumerable.Range(0, sample.Values.Length).Where(output => double.IsFinite(sample.Values[output])).ToList();
        var (own, other) = (window.Index().First(one => one.Item == sample.Agent).Index, window.ToList().IndexOf(sample.Other));
        if (present.Count == 0 || (sensor.IsRelative && other < 0))
        {
            return (state, covariance);
        }

        var (transition, forced, _) = Motion(sample.Time.Fraction / 4294967296.0, inputs);
        var moved = transition * state + forced;
        var formulas = present.Select(output => sensor.Outputs[output].Formula).ToList();
        var at = new FormulaArguments
        {
            State = moved.SubVector(own * n, n).ToArray(),
            Input = inputs[own],
            Parameters = spec.Parameters.Of(sample.Agent),
            OtherState = moved.SubVector(Math.Max(other, 0) * n, n).ToArray(),
            OtherParameters = spec.Parameters.Of(Math.Max(sample.Other, 1)),
        };
        var slopes = CreateMatrix.Dense<double>(present.Count, state.Count);
        slopes.SetSubMatrix(0, own * n, LinearModel.Slopes(formulas, VariableKind.State, n, at));
        if (sensor.IsRelative)
        {
            slopes.SetSubMatrix(0, other * n, LinearModel.Slopes(formulas, VariableKind.OtherState, n, at));
        }

        var h = slopes * transition;
        var stds = present.Select(output => sample.Std.Length > 0 ? sample.Std[output] : sensor.Outputs[output].Std);
        var noise = CreateMatrix.DenseOfDiagonalArray([.. stds.Select(std => std * std)]);
        var residual = CreateVector.Dense([.. present.Select(output => sample.Values[output])])
            - CreateVector.Dense(new FormulaEvaluator(formulas).Evaluate(at));
        var gain = covariance * h.Transpose() * (h * covariance * h.Transpose() + noise).Inverse();
        var kept = CreateMatrix.DenseIdentity<double>(state.Count) - gain * h;
        return (state + gain * residual, kept * covariance * kept.Transpose() + gain * noise * gain.Transpose());
    }

    private (Matrix Transition, Vector<double> Forced, Matrix Noise) Motion(double part, List<double[]> inputs)
    {
        var transition = CreateMatrix.DenseIdentity<double>(n * window.Count);
        var forced = CreateVector.Dense<double>(n * window.Count);
        var noise = 0 * transition;
        foreach (var (place, agent) in window.Index().Where(_ => part > 0))
        {
            if (!models.TryGetValue((agent, part), out var model))
            {
                models[(agent, part)] = model = new(spec with { SampleTime = part * spec.SampleTime }, spec.Parameters.Of(agent));
            }

            var drift = CreateVector.Dense(model.Drift);
            transition.SetSubMatrix(place * n, place * n, model.F);
            noise.SetSubMatrix(place * n, place * n, model.W);
            forced.SetSubVector(place * n, n, model.G is null ? drift : drift + model.G * CreateVector.Dense(inputs[place]));
        }

        return (transition, forced, noise);
    }

    /// <summary>The integral over a step of the input that holds from each of its samples to the next.</summary>
    private double[] MeanInput(IReadOnlyList<Sample> samples, int agent, long step)
    {
        var changes = samples.Where(sample => sample.Agent == agent && sample.Sensor == IKalmanObserver.InputSensor)
            .Select(sample => (Time: sample.Time.ToSeconds(1), sample.Values)).OrderBy(change => change.Time).ToList();
        var mean = new double[spec.Inputs.Count];
        foreach (var (k, change) in changes.Index())
        {
            var until = k + 1 < changes.Count ? changes[k + 1].Time : double.PositiveInfinity;
            var share = Math.Max(0, Math.Min(until, step + 1) - Math.Max(change.Time, step));
            mean = [.. mean.Select((sum, i) => sum + share * change.Values[i])];
        }

        return mean;
    }
}
