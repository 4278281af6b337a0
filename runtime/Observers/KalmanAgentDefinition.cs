namespace EmbeddedObserver.Runtime.Observers;

/// <summary>What a node must know of its Kalman design, beside the generated observer itself.</summary>
public sealed record KalmanAgentDefinition
{
    /// <summary>The design's name, as in the topics <c>eobs/NAME/AGENT/…</c>.</summary>
    public required string DesignName { get; init; }

    /// <summary>Tells this design's messages from those of any other.</summary>
    public required uint Fingerprint { get; init; }

    /// <summary>This agent's number, from 1.</summary>
    public required int Agent { get; init; }

    /// <summary>Whether agents join and leave, so that the node must listen to all.</summary>
    public required bool IsOpen { get; init; }

    /// <summary>The other agents of the window, to which the node must listen, ascending; empty in an open fleet.</summary>
    public required IReadOnlyList<int> ListensTo { get; init; }

    /// <summary>The sample time h, in seconds.</summary>
    public required double SampleTime { get; init; }

    /// <summary>The names of the states.</summary>
    public required IReadOnlyList<string> States { get; init; }

    /// <summary>The names of the inputs.</summary>
    public required IReadOnlyList<string> Inputs { get; init; }

    /// <summary>The sensors of the spec, in the order of their indices.</summary>
    public required IReadOnlyList<SensorDefinition> Sensors { get; init; }
}

/// <summary>One sensor of a Kalman design.</summary>
/// <param name="Name">Its name in samples.</param>
/// <param name="Outputs">The names of its values.</param>
/// <param name="Rate">Its samples in a second.</param>
/// <param name="Latency">The seconds from a sample's time to its arrival.</param>
/// <param name="HasOther">Whether a sample is of another agent or a landmark.</param>
/// <param name="IsFitted">Whether the spec gives this agent the sensor.</param>
public sealed record SensorDefinition(
    string Name, IReadOnlyList<string> Outputs, double Rate, double Latency, bool HasOther, bool IsFitted);
