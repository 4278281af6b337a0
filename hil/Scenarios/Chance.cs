using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>
/// One stream of a scenario's random numbers. The plant, the sensors and each fault have their own, so that adding a fault
/// leaves the rest of a run as it was.
/// </summary>
internal sealed class Chance
{
    private readonly Xoshiro256StarStar source;

    private Chance(int seed, int stream) =>
        source = new Xoshiro256StarStar(unchecked(seed * 1_000_003 + stream), threadSafe: false);

    public static Chance OfPlant(Scenario scenario) => new(scenario.Seed, 0);

    public static Chance OfSensors(Scenario scenario) => new(scenario.Seed, 1);

    /// <summary>The stream of the fault at this index of <see cref="Scenario.Faults"/>.</summary>
    public static Chance OfFault(Scenario scenario, int index) => new(scenario.Seed, 2 + index);

    /// <summary>From 0 up to 1.</summary>
    public double Uniform() => source.NextDouble();

    public bool Hits(double probability) => source.NextDouble() < probability;

    /// <summary>With mean 0 and variance 1.</summary>
    public double Gaussian() => Normal.Sample(source, 0, 1);
}
