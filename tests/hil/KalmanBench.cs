using System.Collections.Concurrent;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Observers.Kalman;

namespace EmbeddedObserver.Hil.Tests;

/// <summary>The bench of a Kalman design, without its predictions unless it needs a controller.</summary>
internal sealed class KalmanBench(string spec) : RigBench(() => DesignOf(spec))
{
    private static readonly ConcurrentDictionary<string, KalmanBench> Examples = new();

    public static KalmanBench Trucks => Of("trucks.toml");

    public static KalmanBench Planar => Of("trucks-planar.toml");

    public static KalmanBench Warehouse => Of("warehouse.toml");

    public static KalmanBench Of(string example) =>
        Examples.GetOrAdd(example, name => new KalmanBench(File.ReadAllText(Checkout.Example(name))));

    /// <inheritdoc cref="RigBench.Watch"/>
    public List<T> Watch<T>(string text, Func<KalmanWorld, T> read) => Watch(text, scenario => new KalmanWorld(scenario), read);

    /// <summary>Every sample of a sensor, in the order of arrival.</summary>
    public List<ArrivedSample> Samples(string text, string sensor)
    {
        var index = ((KalmanDesign)Design).Spec.Sensors.ToList().FindIndex(one => one.Name == sensor);
        return [.. Watch(text, world => Enumerable.Range(0, world.Samples.Count)
            .Where(place => world.Samples[place].Sensor == index)
            .Select(place => new ArrivedSample(
                world.Samples[place], world.Time, [.. world.Samples.Values(place)], [.. world.Samples.Std(place)]))
            .ToList()).SelectMany(step => step)];
    }

    private static KalmanDesign DesignOf(string text)
    {
        var spec = KalmanSpecReader.Parse(text);
        return spec.Controller is null ? new KalmanDesign(spec) : KalmanDesign.Of(spec);
    }
}

/// <summary>A sample, and the time of the step that took it.</summary>
internal sealed record ArrivedSample(SampleHeader Header, double TakenAt, double[] Values, double[] Std);
