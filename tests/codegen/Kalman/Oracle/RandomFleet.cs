using System.Globalization;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman.Oracle;

/// <summary>A random linear fleet, and samples for it that are late, shuffled, between steps and partly missing.</summary>
internal sealed class RandomFleet
{
    public const int Steps = 36;

    private readonly Random random;
    private readonly int states;
    private readonly int inputs;

    public RandomFleet(int seed)
    {
        random = new Random(seed);
        states = 1 + seed % 4;
        inputs = seed % 3;
        var agents = random.Next(2, 5);
        var isPrompt = seed % 2 == 1;
        var isTriangular = random.Next(2) == 0;
        string Dynamics(int i) =>
            $"{Combination("x", states, isTriangular ? i + 1 : 0)} + {Combination("u", inputs)} - decay * x{i} + 0.1";
        Text = $"""
            name = "random"
            [agent]
            states = {List(states, i => $"\"x{i}\"")}
            {(inputs > 0 ? $"inputs = {List(inputs, i => $"\"u{i}\"")}\ninput_std = {List(inputs, _ => Number(0, 0.3))}" : "")}
            dynamics = {List(states, i => $"\"{Dynamics(i)}\"")}
            discrete = {(seed % 5 == 4 ? "true" : "false")}
            process_std = {List(states, i => i == states - 1 ? "0.5" : random.Next(2) == 0 ? "0" : Number(0.1, 1))}
            x0 = {List(agents, _ => List(states, _ => Number(-3, 3)))}
            x0_std = {List(states, _ => Number(0.5, 5))}
            [parameters]
            decay = {List(agents, _ => Number(0, seed % 5 == 4 ? 0.5 : 6))}
            [[sensor]]
            name = "own"
            measures = {List(2, _ => $"\"x0 + {Combination("x", states, 1)} + {Combination("u", inputs)}\"")}
            std = {List(2, _ => Number(0.1, 2))}
            rate = 20
            [[sensor]]
            name = "apart"
            measures = ["other.x0 - x0 + other.decay + {Combination("other.x", states, 1)}"]
            std = {Number(0.05, 0.5)}
            sees = "neighbours"
            [network]
            agents = {agents}
            topology = "complete"
            delay_steps = {(isPrompt ? 0 : random.Next(1, 4))}
            message_period = {(isPrompt ? "0.1" : $"0.{random.Next(1, 4)}")}
            [design]
            sample_time = 0.1
            [runtime]
            history = {(random.Next(2) == 0 ? "0.8" : "2.1")}
            gate_sigma = inf
            """;
        Spec = Specs.Parse(Text);

        // An input that a node has not heard yet adds to the uncertainty, which a plain filter knows nothing of.
        Samples = [.. Enumerable.Range(0, Steps).SelectMany(step => SamplesOf(step, driven: isPrompt ? agents : 1))];
        random.Shuffle(Samples);
    }

    public string Text { get; }

    public KalmanSpec Spec { get; }

    /// <summary>No two are alike. Some arrive later than the history allows.</summary>
    public Sample[] Samples { get; }

    private static string List(int count, Func<int, string> item) =>
        $"[{string.Join(", ", Enumerable.Range(0, count).Select(item))}]";

    private string Number(double least, double most) =>
        (least + (most - least) * random.NextDouble()).ToString("F3", CultureInfo.InvariantCulture);

    private string Combination(string stem, int count, int first = 0) => string.Join(
        " + ", Enumerable.Range(0, count).Where(i => i >= first && random.Next(4) > 0)
            .Select(i => $"({Number(-0.6, 0.6)}) * {stem}{i}")
            .DefaultIfEmpty("0"));

    private IEnumerable<Sample> SamplesOf(int step, int driven)
    {
        foreach (var agent in Enumerable.Range(1, Spec.Graph.Agents))
        {
            var other = 1 + (agent + random.Next(Spec.Graph.Agents - 1)) % Spec.Graph.Agents;
            var times = Enumerable.Range(0, 2).Select(_ => TimeIn(step)).Distinct().ToList();
            List<Sample> samples =
            [
                Draw(agent, 0, 0, TimeIn(step), 2),
                Draw(agent, 1, other, TimeIn(step), 1),
                .. times.Where(_ => inputs > 0 && agent <= driven)
                    .Select(time => Draw(agent, IKalmanObserver.InputSensor, 0, time, inputs)),
            ];
            foreach (var sample in samples.Where(_ => random.Next(4) > 0))
            {
                yield return sample;
            }
        }
    }

    private StepTime TimeIn(int step) =>
        new(step, Spec.Dynamics.IsDiscrete || random.Next(2) == 0 ? 0 : (uint)random.Next(1, 4) << 30);

    private Sample Draw(int agent, int sensor, int other, StepTime time, int count)
    {
        double Value(int _) => sensor >= 0 && random.Next(8) == 0 ? double.NaN : 6 * random.NextDouble() - 3;
        var lateness = random.Next(3) == 0 ? random.Next(Spec.HistorySteps + 3) : 0;
        return new Sample(agent, sensor, other, time, [.. Enumerable.Range(0, count).Select(Value)], time.Step + lateness)
        {
            Std = sensor >= 0 && random.Next(4) == 0
                ? [.. Enumerable.Range(0, count).Select(_ => 0.1 + random.NextDouble())] : [],
        };
    }
}
