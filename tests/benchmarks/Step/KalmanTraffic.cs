using EmbeddedObserver.Codegen;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>
/// Some steps of what one car of a platoon at rest is given: its samples, and its neighbours' messages. A message dates its
/// samples from its own step, so the rows can be played round and round.
/// </summary>
internal sealed class KalmanTraffic
{
    public const int Rows = 64;

    /// <summary>A car's position, its gap and its input.</summary>
    public const int ValuesPerCar = 3;

    /// <param name="compiled">A platoon with one step of delay.</param>
    /// <param name="agent">The car that is timed.</param>
    public KalmanTraffic(CompiledDesign compiled, int agent)
    {
        Agent = agent;
        Others = [.. compiled.DescribeKalman(agent).ListensTo];
        var cars = Others.Append(agent).Order().ToList();
        var observers = cars.ToDictionary(car => car, compiled.CreateKalmanObserver);
        var random = new Random(1);
        Stride = observers[agent].Shape.MaxMessageBytes;
        Values = [.. Enumerable.Range(0, Rows * cars.Count * ValuesPerCar).Select(_ => 0.1 * random.NextDouble() - 0.05)];
        Bodies = new byte[Rows * Others.Length * Stride];
        Lengths = new int[Rows * Others.Length];
        OwnPlace = cars.IndexOf(agent);

        // The second time round, the messages repeat the samples of the rows before them.
        for (var step = 0; step < 2 * Rows; step++)
        {
            foreach (var (place, car) in Others.Index())
            {
                var message = step % Rows * Others.Length + place;
                AddSamples(observers[car], car, Values.AsSpan((step % Rows * cars.Count + cars.IndexOf(car)) * ValuesPerCar));
                Lengths[message] = observers[car].WriteMessage(Bodies.AsSpan(message * Stride));
                observers[car].Advance();
            }
        }
    }

    public int Agent { get; }

    public int[] Others { get; }

    /// <summary>Among all the cars of the window, in ascending order.</summary>
    public int OwnPlace { get; }

    /// <summary>By row and car.</summary>
    public double[] Values { get; }

    /// <summary>By row and other car, <see cref="Stride"/> bytes apart.</summary>
    public byte[] Bodies { get; }

    public int[] Lengths { get; }

    public int Stride { get; }

    /// <summary>Takes so many steps from a reset, through the interface as a node does, and leaves the last estimate.</summary>
    public void Play(IKalmanObserver observer, int steps, byte[] body, double[] estimate)
    {
        observer.Reset(0);
        for (var step = 0; step < steps; step++)
        {
            AddSamples(observer, Agent, Values.AsSpan((step % Rows * (Others.Length + 1) + OwnPlace) * ValuesPerCar));
            for (var place = 0; step > 0 && place < Others.Length; place++)
            {
                var message = (step - 1) % Rows * Others.Length + place;
                observer.ReadMessage(Others[place], step - 1, Bodies.AsSpan(message * Stride, Lengths[message]));
            }

            observer.WriteMessage(body);
            observer.Advance();
            observer.GetState(Agent, estimate);
        }
    }

    private static void AddSamples(IKalmanObserver observer, int car, ReadOnlySpan<double> values)
    {
        var now = new StepTime(observer.CurrentStep);
        observer.AddSample(0, 0, now, values[..1], []);
        if (car > 1)
        {
            observer.AddSample(1, car - 1, now, values[1..2], []);
        }

        observer.AddSample(IKalmanObserver.InputSensor, 0, now, values[2..3], []);
    }
}
