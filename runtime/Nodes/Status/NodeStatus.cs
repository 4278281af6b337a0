using System.Text.Json;
using System.Text.Json.Serialization;

namespace EmbeddedObserver.Runtime.Nodes.Status;

/// <summary>The payload of the <c>status</c> topic; docs/node.md explains each field. Times are in seconds.</summary>
internal sealed record NodeStatus
{
    public bool Online { get; init; }

    public int Agent { get; init; }

    public string? Fingerprint { get; init; }

    public string? Clock { get; init; }

    public long? Step { get; init; }

    public double? Time { get; init; }

    public bool? Valid { get; init; }

    /// <summary>What is wrong now, in words, by a key that stays the same for as long as it lasts.</summary>
    public IReadOnlyDictionary<string, string>? Problems { get; init; }

    /// <summary>The sums over all sensors, outputs and neighbours.</summary>
    public IReadOnlyDictionary<string, long>? Counters { get; init; }

    public StepStatus? Steps { get; init; }

    public BrokerStatus? Broker { get; init; }

    public IReadOnlyList<SourceStatus>? Sensors { get; init; }

    public IReadOnlyList<SourceStatus>? Neighbours { get; init; }

    /// <summary>Null while <see cref="Neighbours"/> lists them all; see <see cref="StatusLimit"/>.</summary>
    public UnlistedStatus? UnlistedNeighbours { get; init; }

    public static string ProblemKeyOf(SourceStatus neighbour) => FormattableString.Invariant($"neighbour {neighbour.Agent}");

    public bool HasProblemWith(SourceStatus neighbour) => Problems?.ContainsKey(ProblemKeyOf(neighbour)) == true;

    /// <summary>Whether a neighbour's messages come, and in time.</summary>
    public bool Hears(SourceStatus neighbour) => neighbour.Age is not null && !HasProblemWith(neighbour);

    /// <summary>Null for a payload that is no status.</summary>
    public static NodeStatus? FromJson(ReadOnlySpan<byte> payload)
    {
        try
        {
            return JsonSerializer.Deserialize(payload, StatusJson.Default.NodeStatus);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, StatusJson.Default.NodeStatus);
}

internal sealed record StepStatus(
    long Count, double Lateness, double WorstLateness, long Overruns, long Restarts, double? WallClockOffset);

internal sealed record BrokerStatus(bool Connected, long Connections, long Dropped);

internal sealed record UnlistedStatus(int Count, int Heard);

/// <summary>A sensor, which has a name, or a neighbour, which has a number.</summary>
internal sealed record SourceStatus
{
    public string? Name { get; init; }

    public int? Agent { get; init; }

    /// <summary>Since it was last heard; null when it never was.</summary>
    public double? Age { get; init; }

    public int? StepOffset { get; init; }

    /// <summary>The commands that its port had no time or room for; null for a source that is sent none.</summary>
    public long? SkippedCommands { get; init; }

    /// <summary>The latest per output; null where it has given none.</summary>
    public IReadOnlyList<double?>? Innovation { get; init; }

    /// <summary>The largest (innovation / (gate × predicted σ))² among its outputs; above 1 is an outlier.</summary>
    public double? TestRatio { get; init; }

    /// <summary>Those of its sensors that are left out, since the others contradict them; null for none.</summary>
    public IReadOnlyList<string>? Isolated { get; init; }

    public IReadOnlyDictionary<string, long>? Counters { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(NodeStatus))]
internal sealed partial class StatusJson : JsonSerializerContext;
