namespace EmbeddedObserver.Tests;

/// <summary>One simulated sample of examples/trucks.toml. Sensor −1 is the input.</summary>
internal sealed record TruckSample(int Sensor, int Other, double Time, double[] Values);

/// <summary>Simulated trucks 20 m apart at a steady 25 m/s, with the sensors of examples/trucks.toml and seeded noise.</summary>
internal static class TruckDrive
{
    public const double SampleTime = 0.01;
    public const int Input = -1, Gnss = 0, Wheels = 1, Radar = 2;

    public static double PositionOf(int truck, long step) => 25 * step * SampleTime - 20 * (truck - 1);

    /// <summary>What reaches a truck in a step.</summary>
    /// <param name="truck">From 1.</param>
    /// <param name="step">Counted from the start of the drive.</param>
    /// <param name="firstStep">The number of the drive's first step, which the stamps count from.</param>
    public static IEnumerable<TruckSample> Samples(int truck, long step, long firstStep = 0)
    {
        var random = new Random(unchecked((int)(step * 1000 + truck) * 7919));
        if (step % 20 == 15)
        {
            yield return new TruckSample(Gnss, 0, TimeOf(step - 15), [PositionOf(truck, step - 15) + Noise(1.5)]);
        }

        if (step % 2 == 0)
        {
            yield return new TruckSample(Wheels, 0, TimeOf(step), [25 + Noise(0.1)]);
        }

        if (step % 5 == 0 && truck > 1)
        {
            yield return new TruckSample(Radar, truck - 1, TimeOf(step), [8 + Noise(0.1), Noise(0.1)]);
        }

        if (step % 10 == 0)
        {
            yield return new TruckSample(Input, 0, TimeOf(step), [0]);
        }

        double TimeOf(long number) => (firstStep + number) / 100.0;
        double Noise(double std) => Math.Sqrt(12) * std * (random.NextDouble() - 0.5);
    }
}
