using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>Holds one device's answer to the current step. Any thread may put; answers to other steps are dropped.</summary>
internal sealed class Mailbox(FleetLayout layout, Wakeup arrived)
{
    private readonly Lock turn = new();
    private long step = -1;
    private Estimate? estimate;
    private double[]? command;
    private double lastArrival;

    /// <summary>Why the last payload could not be read, if it could not.</summary>
    public string? Problem { get; private set; }

    public void Expect(long number)
    {
        lock (turn)
        {
            step = number;
            estimate = null;
            command = null;
        }
    }

    public void PutCommand(long number, ReadOnlySpan<double> values) => Put(number, null, values.ToArray());

    /// <summary>Takes the payload of an <c>estimate</c> or <c>command</c> topic.</summary>
    public void PutJson(ReadOnlySpan<byte> payload, bool isCommand)
    {
        var (key, count) = isCommand ? ("u", layout.Inputs) : ("state", layout.States);
        try
        {
            var reader = new Utf8JsonReader(payload);
            using var json = JsonDocument.ParseValue(ref reader);
            var values = Numbers(json.RootElement.GetProperty(key), count);
            var number = json.RootElement.GetProperty("step").GetInt64();
            Put(number, isCommand ? null : EstimateOf(values, json.RootElement), isCommand ? values : null);
        }
        catch (Exception failure) when (
            failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or OverflowException)
        {
            Problem =
                $"its {(isCommand ? "command" : "estimate")} is not JSON with a whole \"step\" and {count} values in \"{key}\"" +
                (layout.TracksWindow && !isCommand ? ", a \"covariance\" and \"others\"" : "");
        }
    }

    /// <summary>When, on <see cref="Monotonic"/>, the last of the wanted parts came; null while one is missing.</summary>
    public double? CompletedAt(bool wantsEstimate, bool wantsCommand)
    {
        lock (turn)
        {
            return (estimate is not null || !wantsEstimate) && (command is not null || !wantsCommand) ? lastArrival : null;
        }
    }

    /// <summary>What has not come is null.</summary>
    public (Estimate? Estimate, double[]? Command) Take()
    {
        lock (turn)
        {
            return (estimate, command);
        }
    }

    private static double[] Numbers(JsonElement list, int count)
    {
        double[] values =
            [.. list.EnumerateArray().Select(value => value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble())];
        return values.Length == count ? values : throw new FormatException();
    }

    private Estimate EstimateOf(double[] state, JsonElement json)
    {
        if (!layout.TracksWindow)
        {
            return new Estimate(state, [], []);
        }

        double[] covariance = [.. json.GetProperty("covariance").EnumerateArray().SelectMany(row => Numbers(row, layout.States))];
        var others = new Dictionary<int, double[]>();
        foreach (var other in json.GetProperty("others").EnumerateObject())
        {
            others[int.Parse(other.Name, CultureInfo.InvariantCulture)] = Numbers(other.Value, layout.States);
        }

        return covariance.Length == layout.States * layout.States ? new(state, covariance, others) : throw new FormatException();
    }

    private void Put(long number, Estimate? newEstimate, double[]? newCommand)
    {
        lock (turn)
        {
            if (number != step || (newEstimate is null ? command is not null : estimate is not null))
            {
                return;
            }

            estimate ??= newEstimate;
            command ??= newCommand;
            lastArrival = Monotonic.Now;
        }

        arrived.Set();
    }

    /// <summary>A node's estimate. With fixed gains it has no covariance and knows no others.</summary>
    internal sealed record Estimate(double[] State, double[] Covariance, Dictionary<int, double[]> Others);
}
