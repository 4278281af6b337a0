using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>What has lately been wrong with a node's samples, kept for its status. The sources write; any thread reads.</summary>
internal sealed class SampleFaults(SensorTable table, KalmanShape shape)
{
    /// <summary>For so many seconds after its last occurrence a fault stays in the status.</summary>
    private const double ShownFor = 5;

    /// <summary>A sample that is off by more seconds than this is not slow, but stamped by another clock.</summary>
    private const double LongestDelay = 60;

    private const string OtherClock = "if its source's clock is not the node's, set timing=arrival on the source";

    private readonly Mistiming[] mistimed = [.. table.Places.Select(_ => new Mistiming())];
    private string? refusal;
    private double refusedAt = double.NegativeInfinity;

    /// <param name="place">The sensor.</param>
    /// <param name="age">
    /// How old its sample was in the step that should have used it, in seconds; negative if from the future.
    /// </param>
    public void Mistimed(SensorPlace place, double age)
    {
        var fault = mistimed[Array.IndexOf(table.Places, place)];
        var now = Monotonic.Now;
        fault.Age = now - fault.At < ShownFor && Math.Abs(fault.Age) > Math.Abs(age) ? fault.Age : age;
        fault.At = now;
    }

    public void Unknown(string sensor) => Refuse($"a sample names the sensor {sensor}, but the design has {table.Names}");

    public void Unnamed() => Refuse($"a sample names no sensor; give it \"sensor\", one of {table.Names}");

    public void WrongLength(SensorPlace place, string what, int count) =>
        Refuse(Invariant($"a sample of {place.Name} has {count} of {what}, where the design has {place.Count}"));

    public IEnumerable<(string Key, string? Text)> Problems()
    {
        var now = Monotonic.Now;
        yield return ("samples", now - refusedAt < ShownFor ? refusal : null);
        foreach (var (place, fault) in table.Places.Zip(mistimed))
        {
            yield return ($"time of {place.Name}", now - fault.At < ShownFor ? Describe(place, fault.Age) : null);
        }
    }

    private void Refuse(string text)
    {
        refusal = text;
        refusedAt = Monotonic.Now;
    }

    private string Describe(SensorPlace place, double age)
    {
        if (age < 0)
        {
            return Invariant($"samples of {place.Name} are stamped {-age:0.###} s in the future and are dropped; {OtherClock}");
        }

        var history = shape.HistorySteps * table.Agent.SampleTime;
        var late = Invariant($"samples of {place.Name} come {age:0.###} s late, {age - history:0.###} s beyond the history");
        if (age > LongestDelay)
        {
            return $"{late}, and are dropped; {OtherClock}";
        }

        var key = place.Index >= 0 ? Invariant($"the sensor's latency to {age:0.###}, or runtime.history") : "runtime.history";
        return Invariant($"{late} of {history:0.###} s, and are dropped; raise {key} in the spec");
    }

    private sealed class Mistiming
    {
        public double Age { get; set; }

        public double At { get; set; } = double.NegativeInfinity;
    }
}
