using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>What a Kalman observer made of one step. A reusable buffer.</summary>
/// <remarks>The innovations are those of the agent's own sensors, output after output; NaN where the step had none.</remarks>
internal sealed class KalmanResult : StepResult
{
    private readonly double[] std;

    public KalmanResult(KalmanAgentDefinition agent, KalmanShape shape)
        : base(new ObserverShape(shape.States, agent.Sensors.Sum(sensor => sensor.Outputs.Count), shape.Inputs, 0, 0))
    {
        std = new double[shape.States];
        Covariance = new double[shape.States * shape.States];
        InnovationVariance = new double[Innovation.Length];
        FirstOutput = [.. agent.Sensors.Select((_, index) => agent.Sensors.Take(index).Sum(sensor => sensor.Outputs.Count))];
        Sensors = new SensorHealth[shape.Sensors];
        Others = [.. Enumerable.Range(0, shape.MaxOthers).Select(_ => new TrackedAgent(shape.States))];
        Clear();
    }

    public override bool IsValid => HasEstimate && IsTrusted;

    /// <summary><see cref="IKalmanObserver.IsValid"/>.</summary>
    public bool IsTrusted { get; set; }

    /// <summary>n × n, by rows.</summary>
    public double[] Covariance { get; }

    public double[] InnovationVariance { get; }

    /// <summary>Per sensor, where its outputs begin among the innovations.</summary>
    public int[] FirstOutput { get; }

    /// <summary>Of the agent's own sensors.</summary>
    public SensorHealth[] Sensors { get; }

    /// <summary>The first <see cref="OtherCount"/> are in use.</summary>
    public TrackedAgent[] Others { get; }

    public int OtherCount { get; set; }

    public override void WriteDetails(Utf8JsonWriter json)
    {
        var n = State.Length;
        for (var state = 0; state < n; state++)
        {
            std[state] = Math.Sqrt(Covariance[state * n + state]);
        }

        json.WriteValues("std", std);
        json.WriteStartArray("covariance");
        for (var row = 0; row < n; row++)
        {
            json.WriteValues(Covariance.AsSpan(row * n, n));
        }

        json.WriteEndArray();
        json.WriteStartObject("others");
        Span<byte> name = stackalloc byte[16];
        foreach (var other in Others.AsSpan(0, OtherCount))
        {
            other.Agent.TryFormat(name, out var length, provider: CultureInfo.InvariantCulture);
            json.WritePropertyName(name[..length]);
            json.WriteValues(other.State);
        }

        json.WriteEndObject();
    }

    public override void Clear()
    {
        base.Clear();
        IsTrusted = false;
        OtherCount = 0;
        Array.Fill(Covariance, double.NaN);
        Array.Fill(InnovationVariance, double.NaN);
    }
}

/// <summary>Another agent of the window, as this node sees it.</summary>
internal sealed class TrackedAgent(int states)
{
    public int Agent { get; set; }

    public double[] State { get; } = new double[states];

    /// <summary>Whether all that it sends is left out.</summary>
    public bool IsIsolated { get; set; }

    /// <summary>Whether its messages come on time.</summary>
    public bool IsHeard { get; set; }

    /// <summary>Bit s is set while its sensor s is isolated.</summary>
    public uint IsolatedSensors { get; set; }

    /// <summary>Its samples that the gate has rejected so far.</summary>
    public uint Gated { get; set; }

    /// <summary>Its samples that have come after the history so far.</summary>
    public uint TooLate { get; set; }
}
