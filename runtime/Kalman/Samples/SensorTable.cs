using System.Text;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>A sensor's place in a <see cref="SensorRow"/>: its values, then whom it sees, then its accuracies.</summary>
/// <param name="Index">As <see cref="IKalmanObserver.AddSample"/> takes it.</param>
/// <param name="Definition">Its names and timing.</param>
/// <param name="First">The place of its first value.</param>
internal sealed record SensorPlace(int Index, SensorDefinition Definition, int First)
{
    public string Name => Definition.Name;

    public int Count { get; } = Definition.Outputs.Count;

    public int Other => First + Count;

    public int FirstStd => Other + 1;

    public int End => FirstStd + Count;

    public byte[] Utf8Name { get; } = Encoding.UTF8.GetBytes(Definition.Name);
}

/// <summary>All that a node can be sent: the design's sensors, then the inputs and the reference if it has them.</summary>
internal sealed class SensorTable
{
    public const string InputName = "input";
    public const string ReferenceName = "reference";

    public SensorTable(KalmanAgentDefinition agent, KalmanShape shape)
    {
        Agent = agent;
        var places = new List<SensorPlace>();
        foreach (var (index, sensor) in agent.Sensors.Index())
        {
            Add(index, sensor);
        }

        if (shape.Inputs > 0)
        {
            Input = Add(IKalmanObserver.InputSensor, EveryStep(InputName, agent.Inputs));
        }

        if (shape.HasController)
        {
            Reference = Add(IKalmanObserver.ReferenceSensor, EveryStep(ReferenceName, [.. agent.States, .. agent.Inputs]));
        }

        Places = [.. places];
        Own = Named("y") is { Definition.HasOther: false } own ? own : null;
        Relative = Named("z") is { Definition.HasOther: true } relative ? relative : null;

        SensorPlace Add(int index, SensorDefinition sensor)
        {
            places.Add(new SensorPlace(index, sensor, places.LastOrDefault()?.End ?? 0));
            return places[^1];
        }

        SensorDefinition EveryStep(string name, IReadOnlyList<string> values) =>
            new(name, values, 1 / agent.SampleTime, Latency: 0, HasOther: false, IsFitted: true);
    }

    public KalmanAgentDefinition Agent { get; }

    public SensorPlace[] Places { get; }

    public SensorPlace? Input { get; }

    public SensorPlace? Reference { get; }

    /// <summary>The sensor y, which a spec with C has, and which samples in the fixed-gain forms feed.</summary>
    public SensorPlace? Own { get; }

    /// <summary>The sensor z of such a spec.</summary>
    public SensorPlace? Relative { get; }

    public int RowLength => Places.LastOrDefault()?.End ?? 0;

    /// <summary>For a message.</summary>
    public string Names => string.Join(", ", Places.Select(place => place.Name));

    public SensorPlace? Named(string name) => Array.Find(Places, place => place.Name == name);

    public SensorPlace? WithIndex(int index) => index switch
    {
        IKalmanObserver.InputSensor => Input,
        IKalmanObserver.ReferenceSensor => Reference,
        _ => index >= 0 && index < Agent.Sensors.Count ? Places[index] : null,
    };
}
