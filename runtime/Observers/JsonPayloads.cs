using System.Buffers;
using System.Text.Json;

namespace EmbeddedObserver.Runtime.Observers;

/// <summary>Writes one agent's JSON payloads without allocating. What is returned is valid until the next call.</summary>
internal sealed class JsonPayloads : IDisposable
{
    private readonly ArrayBufferWriter<byte> buffer = new(1024);
    private readonly Utf8JsonWriter json;
    private readonly AgentDefinition agent;

    public JsonPayloads(AgentDefinition agent) => (this.agent, json) = (agent, new Utf8JsonWriter(buffer));

    /// <summary>k·h, formed in decimal so that step 123 of 0.1 s is 12.3.</summary>
    public static double TimeOf(long step, double sampleTime) => (double)(step * (decimal)sampleTime);

    public ReadOnlySpan<byte> Estimate(long step, StepResult result)
    {
        Begin(step);
        json.WriteValues("state", result.State);
        json.WriteBoolean("valid", result.IsValid);
        json.WriteValues("innovation", result.Innovation);
        json.WriteNumber("neighbours", result.NeighboursUsed);
        result.WriteDetails(json);
        return End();
    }

    public ReadOnlySpan<byte> Command(long step, StepResult result)
    {
        Begin(step);
        json.WriteValues("u", result.Command);
        json.WriteBoolean("valid", result.CommandIsValid);
        return End();
    }

    public void Dispose() => json.Dispose();

    private void Begin(long step)
    {
        buffer.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        json.WriteNumber("step", step);
        json.WriteNumber("time", TimeOf(step, agent.SampleTime));
    }

    private ReadOnlySpan<byte> End()
    {
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan;
    }
}
