using System.Buffers;
using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;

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
        Write("state", result.State);
        json.WriteBoolean("valid", result.HasEstimate);
        Write("innovation", result.Innovation);
        json.WriteNumber("neighbours", result.NeighboursUsed);
        return End();
    }

    public ReadOnlySpan<byte> Command(long step, StepResult result)
    {
        Begin(step);
        Write("u", result.Command);
        json.WriteBoolean("valid", result.CommandIsValid);
        return End();
    }

    /// <summary>What a sensor sends. Parts without any value are left out.</summary>
    public ReadOnlySpan<byte> Sensor(Sample sample)
    {
        Begin();
        if (double.IsFinite(sample.Time))
        {
            json.WriteNumber("time", sample.Time);
        }

        Write("y", sample.Y);
        WriteIfAny("u", sample.U);
        WriteIfAny("r", sample.R);
        WriteIfAny("u_ref", sample.URef);
        json.WriteStartObject("z");
        for (var slot = 0; slot < agent.Neighbours.Count; slot++)
        {
            WriteIfAny(agent.Neighbours[slot].ToString(CultureInfo.InvariantCulture), sample.ZOf(slot));
        }

        json.WriteEndObject();
        return End();
    }

    public void Dispose() => json.Dispose();

    private void Begin(long? step = null)
    {
        buffer.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        if (step is { } number)
        {
            json.WriteNumber("step", number);
            json.WriteNumber("time", TimeOf(number, agent.SampleTime));
        }
    }

    private ReadOnlySpan<byte> End()
    {
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan;
    }

    private void WriteIfAny(string name, ReadOnlySpan<double> values)
    {
        if (PacketWriter.AnyFinite(values))
        {
            Write(name, values);
        }
    }

    private void Write(string name, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumberValue(value);
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndArray();
    }
}
