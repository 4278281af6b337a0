using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Tests;

/// <summary>The middle car of three, as in the test vectors of docs/wire-vectors.txt.</summary>
internal static class TestAgent
{
    public static ObserverShape Shape { get; } = new(States: 3, Outputs: 1, Inputs: 1, Neighbours: 2, DelaySteps: 0);

    public static AgentDefinition Definition { get; } = new()
    {
        DesignName = "platoon",
        Fingerprint = 0x1234ABCD,
        Agent = 2,
        Neighbours = [1, 3],
        SampleTime = 0.1,
        SettlingSteps = 10,
        States = ["position", "speed", "acceleration"],
        Outputs = ["position"],
        Inputs = ["demand"],
        InnovationStd = [1.6],
    };

    public static SampleLayout Layout => new(Definition, Shape);

    public static Sample SampleAt(double time, double y = double.NaN, double u = double.NaN)
    {
        var sample = new Sample(Shape) { Time = time };
        (sample.Y[0], sample.U[0]) = (y, u);
        return sample;
    }

    /// <summary>The counters that are not zero, such as "Accepted 2, Stale 1".</summary>
    public static string Summary(this Counters counters) =>
        string.Join(", ", Enum.GetValues<Outcome>().Where(outcome => counters[outcome] > 0)
            .Select(outcome => $"{outcome} {counters[outcome]}"));
}
