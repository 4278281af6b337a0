using System.Buffers;
using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Writes the payloads of one agent's <c>sensor</c> topic. What is returned is valid until the next call.</summary>
internal sealed class SampleJson : IDisposable
{
    private readonly ArrayBufferWriter<byte> buffer = new(1024);
    private readonly Utf8JsonWriter json;
    private readonly AgentDefinition agent;

    public SampleJson(AgentDefinition agent)
    {
        this.agent = agent;
        json = new Utf8JsonWriter(buffer);
    }

    /// <summary>What a sensor sends. Parts without any value are left out.</summary>
    public ReadOnlySpan<byte> Sensor(Sample sample)
    {
        buffer.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        if (double.IsFinite(sample.Time))
        {
            json.WriteNumber("time", sample.Time);
        }

        json.WriteValues("y", sample.Y);
        WriteIfAny("u", sample.U);
        WriteIfAny("r", sample.R);
        WriteIfAny("u_ref", sample.URef);
        json.WriteStartObject("z");
        for (var slot = 0; slot < agent.Neighbours.Count; slot++)
        {
            WriteIfAny(agent.Neighbours[slot].ToString(CultureInfo.InvariantCulture), sample.ZOf(slot));
        }

        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan;
    }

    public void Dispose() => json.Dispose();

    private void WriteIfAny(string name, ReadOnlySpan<double> values)
    {
        if (PacketWriter.AnyFinite(values))
        {
            json.WriteValues(name, values);
        }
    }
}
