using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>Agents that move by a spec's model and noise, and the samples that its sensors take of them.</summary>
internal sealed class World
{
    private const int Substeps = 10;

    private readonly KalmanSpec spec;
    private readonly Random random;
    private readonly FormulaEvaluator dynamics;
    private readonly FormulaEvaluator[] sensors;
    private readonly Dictionary<int, (LinearModel Model, Matrix NoiseRoot)> linear = [];
    private long step;

    /// <param name="spec">The model. Agents start within its x0_std of its x0.</param>
    /// <param name="seed">Of all noise.</param>
    public World(KalmanSpec spec, int seed = 1)
    {
        this.spec = spec;
        random = new Random(seed);
        dynamics = new FormulaEvaluator(spec.Dynamics.Formulas);
        sensors = [.. spec.Sensors.Select(sensor => new FormulaEvaluator(sensor.Formulas))];
        foreach (var agent in Enumerable.Range(1, spec.Graph.Agents))
        {
            var start = spec.X0?.Of(agent) ?? new double[spec.States.Count];
            States[agent] = [.. start.Select((value, i) => value + Noise(spec.X0Std?.Of(agent)[i] ?? 0))];
        }
    }

    /// <summary>At the step whose samples were taken last.</summary>
    public Dictionary<int, double[]> States { get; } = [];

    /// <summary>By agent and time; null where nobody gives the inputs, which are then zero.</summary>
    public Func<int, double, double[]>? Inputs { get; set; }

    /// <summary>Moves on to the next step, the first time to step 0, and takes its samples.</summary>
    public List<Sample> Next()
    {
        foreach (var agent in States.Keys.Where(_ => step > 0).ToList())
        {
            States[agent] = spec.Dynamics.IsLinear ? MoveExactly(agent) : MoveInSubsteps(agent);
        }

        var samples = States.Keys.SelectMany(SamplesOf).ToList();
        step++;
        return samples;
    }

    private double Noise(double std) => std * Normal.Sample(random, 0, 1);

    private double[] InputOf(int agent, long at) => Inputs?.Invoke(agent, at * spec.SampleTime) ?? new double[spec.Inputs.Count];

    private double[] MoveExactly(int agent)
    {
        if (!linear.TryGetValue(agent, out var motion))
        {
            var model = new LinearModel(spec, spec.Parameters.Of(agent));
            var noise = model.W.Evd(Symmetricity.Symmetric);
            linear[agent] = motion = (model, noise.EigenVectors * noise.D.Map(variance => Math.Sqrt(Math.Max(variance, 0))));
        }

        var next = motion.Model.F * CreateVector.Dense(States[agent]) + CreateVector.Dense(motion.Model.Drift)
            + motion.NoiseRoot * CreateVector.Dense(spec.States.Count, _ => Noise(1));
        return (motion.Model.G is { } gain ? next + gain * CreateVector.Dense(InputOf(agent, step - 1)) : next).ToArray();
    }

    /// <summary>Euler and Maruyama's method, for process noise that is diagonal.</summary>
    private double[] MoveInSubsteps(int agent)
    {
        var time = spec.SampleTime / Substeps;
        var state = States[agent];
        for (var part = 0; part < Substeps; part++)
        {
            double[] input =
                [.. InputOf(agent, step - 1).Select((u, i) => u + Noise(spec.Dynamics.InputStd[i] / Math.Sqrt(time)))];
            var rates =
                dynamics.Evaluate(new FormulaArguments { State = state, Input = input, Parameters = spec.Parameters.Of(agent) });
            state = [.. state.Select((x, i) => x + rates[i] * time + Noise(Math.Sqrt(spec.Dynamics.ProcessNoise[i, i] * time)))];
        }

        return state;
    }

    private IEnumerable<Sample> SamplesOf(int agent)
    {
        if (Inputs is not null)
        {
            yield return new Sample(agent, IKalmanObserver.InputSensor, 0, new StepTime(step), InputOf(agent, step), step);
        }

        foreach (var (index, sensor) in spec.Sensors.Index())
        {
            if (sensor.IsOn(agent) && step % (int)Math.Round(1 / (sensor.Rate * spec.SampleTime)) == 0)
            {
                foreach (var other in sensor.IsRelative ? spec.AgentsSeen(sensor, agent).Concat(sensor.Landmarks) : [0])
                {
                    double[] values =
                        [.. Measure(index, agent, other).Select((y, output) => y + Noise(sensor.Outputs[output].Std))];
                    yield return new Sample(agent, index, other, new StepTime(step), values, step + spec.StepsIn(sensor.Latency));
                }
            }
        }
    }

    private double[] Measure(int sensor, int agent, int other)
    {
        var landmark = spec.Landmarks.FirstOrDefault(one => one.Number == other);
        var seen = other == 0 ? agent : other;
        return sensors[sensor].Evaluate(new FormulaArguments
        {
            State = States[agent],
            Input = InputOf(agent, step),
            Parameters = spec.Parameters.Of(agent),
            OtherState = landmark?.State ?? States[seen],
            OtherParameters = landmark?.Parameters ?? spec.Parameters.Of(seen),
        });
    }
}
