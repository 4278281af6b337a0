using System.Text.Json;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>Holds one device's answer to the current step. Any thread may put; answers to other steps are dropped.</summary>
internal sealed class Mailbox(FleetLayout layout, Wakeup arrived)
{
    private readonly Lock turn = new();
    private readonly double[] estimate = new double[layout.States];
    private readonly double[] command = new double[layout.Inputs];
    private long step = -1;
    private bool hasEstimate;
    private bool hasCommand;
    private double lastArrival;

    /// <summary>Why the last payload could not be read, if it could not.</summary>
    public string? Problem { get; private set; }

    public void Expect(long number)
    {
        lock (turn)
        {
            (step, hasEstimate, hasCommand) = (number, false, false);
            Array.Fill(estimate, double.NaN);
            Array.Fill(command, double.NaN);
        }
    }

    public void Put(long number, ReadOnlySpan<double> values, bool isCommand)
    {
        lock (turn)
        {
            if (number != step || (isCommand ? hasCommand : hasEstimate))
            {
                return;
            }

            values.CopyTo(isCommand ? command : estimate);
            (hasEstimate, hasCommand, lastArrival) = (hasEstimate || !isCommand, hasCommand || isCommand, Monotonic.Now);
        }

        arrived.Set();
    }

    /// <summary>Takes the payload of an <c>estimate</c> or <c>command</c> topic.</summary>
    public void PutJson(ReadOnlySpan<byte> payload, bool isCommand)
    {
        var (key, count) = isCommand ? ("u", command.Length) : ("state", estimate.Length);
        try
        {
            var reader = new Utf8JsonReader(payload);
            using var json = JsonDocument.ParseValue(ref reader);
            double[] values = [.. json.RootElement.GetProperty(key).EnumerateArray()
                .Select(value => value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble())];
            var number = json.RootElement.GetProperty("step").GetInt64();
            Put(number, values.Length == count ? values : throw new FormatException(), isCommand);
        }
        catch (Exception failure) when (
            failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            Problem =
                $"its {(isCommand ? "command" : "estimate")} is not JSON with a whole \"step\" and {count} values in \"{key}\"";
        }
    }

    /// <summary>When, on <see cref="Monotonic"/>, the last of the wanted parts came; null while one is missing.</summary>
    public double? CompletedAt(bool wantsEstimate, bool wantsCommand)
    {
        lock (turn)
        {
            return (hasEstimate || !wantsEstimate) && (hasCommand || !wantsCommand) ? lastArrival : null;
        }
    }

    /// <summary>What has not come is NaN.</summary>
    public void CopyTo(Span<double> estimateRow, Span<double> commandRow)
    {
        lock (turn)
        {
            estimate.CopyTo(estimateRow);
            command.CopyTo(commandRow);
        }
    }
}
