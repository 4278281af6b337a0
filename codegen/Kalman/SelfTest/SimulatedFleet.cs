using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman.SelfTest;

/// <summary>A sample on its way to its agent's observer.</summary>
internal sealed record ScriptSample(int Sensor, int Other, StepTime Time, double[] Values, double[] Std, long Arrival);

/// <summary>
/// Some agents that follow the design's model, and their samples at the design's rates and latencies. It only has to exercise
/// the filter, so its motion is simple and its noise is small and uniform. The same design always gives the same samples.
/// </summary>
internal sealed class SimulatedFleet
{
    private const int Substeps = 8;

    private readonly KalmanSpec spec;
    private readonly FormulaEvaluator dynamics;
    private readonly FormulaEvaluator[] sensors;
    private readonly Dictionary<int, double[]> states = [];
    private readonly double[] inputs;
    private uint seed = 20_240_607;

    public SimulatedFleet(KalmanSpec spec, IReadOnlyList<int> agents)
    {
        this.spec = spec;
        dynamics = new FormulaEvaluator(spec.Dynamics.Formulas);
        sensors = [.. spec.Sensors.Select(sensor => new FormulaEvaluator(sensor.Formulas))];
        inputs = new double[spec.Inputs.Count];
        foreach (var agent in agents)
        {
            var start = spec.X0?.Of(agent) ?? new double[spec.States.Count];
            states[agent] = [.. start.Select((value, i) => value + (spec.X0Std?.Of(agent)[i] ?? 1) * Uniform())];
        }
    }

    /// <summary>A number between −1 and 1, from a linear congruential generator.</summary>
    public double Uniform()
    {
        seed = unchecked(seed * 1_664_525 + 1_013_904_223);
        return (seed >> 8) / (double)(1 << 23) - 1;
    }

    /// <summary>What an agent's sensors take in a step, which is the given number of steps after the first.</summary>
    public IEnumerable<ScriptSample> SamplesOf(int agent, long step, int count, bool withInputs)
    {
        if (spec.Controller is not null && count % 16 == 0)
        {
            yield return new ScriptSample(
                IKalmanObserver.ReferenceSensor, 0, new(step), [.. states[agent].Select(Round)], [], step);
        }

        if (withInputs && inputs.Length > 0)
        {
            yield return new ScriptSample(IKalmanObserver.InputSensor, 0, new(step), [.. inputs], [], step);
        }

        foreach (var (index, sensor) in spec.Sensors.Index().Where(sensor => sensor.Item.IsOn(agent)))
        {
            var perStep = Math.Min(sensor.Rate * spec.SampleTime, 1);
            if (Math.Floor(count * perStep + 1e-6) == Math.Floor((count - 1) * perStep + 1e-6))
            {
                continue;
            }

            foreach (var other in OthersSeen(sensor, agent, count))
            {
                var values = sensors[index].Evaluate(ArgumentsOf(agent, other))
                    .Select((value, output) => Round(value + sensor.Outputs[output].Std * Uniform()));
                yield return new ScriptSample(index, other, new(step), [.. values], [], step + spec.StepsIn(sensor.Latency));
            }
        }
    }

    /// <summary>Moves every agent through a step, and changes the inputs a little.</summary>
    public void Move()
    {
        foreach (var (agent, state) in states)
        {
            for (var part = 0; part < (spec.Dynamics.IsDiscrete ? 1 : Substeps); part++)
            {
                var values = dynamics.Evaluate(ArgumentsOf(agent, 0));
                for (var i = 0; i < state.Length; i++)
                {
                    state[i] = spec.Dynamics.IsDiscrete ? values[i] : state[i] + values[i] * spec.SampleTime / Substeps;
                }
            }
        }

        for (var i = 0; i < inputs.Length; i++)
        {
            inputs[i] = Round(0.9 * inputs[i] + 0.05 * Uniform());
        }
    }

    /// <summary>Few digits keep the vectors short, and the last bits of the platform's sine out of them.</summary>
    private static double Round(double value) =>
        double.Parse(FormattableString.Invariant($"{value:G7}"), System.Globalization.CultureInfo.InvariantCulture);

    private IEnumerable<int> OthersSeen(SensorSpec sensor, int agent, int count)
    {
        if (!sensor.IsRelative)
        {
            return [0];
        }

        var agents = agent <= spec.Graph.Agents ? spec.AgentsSeen(sensor, agent).Where(states.ContainsKey) : [];
        return sensor.Landmarks.Count == 0 ? agents : agents.Append(sensor.Landmarks[(agent + count) % sensor.Landmarks.Count]);
    }

    private FormulaArguments ArgumentsOf(int agent, int other)
    {
        var landmark = spec.Landmarks.FirstOrDefault(one => one.Number == other);
        var seen = other == 0 ? agent : other;
        return new FormulaArguments
        {
            State = states[agent],
            Input = inputs,
            Parameters = spec.Parameters.Of(agent),
            OtherState = landmark?.State ?? states[seen],
            OtherParameters = landmark?.Parameters ?? spec.Parameters.Of(seen),
        };
    }
}
