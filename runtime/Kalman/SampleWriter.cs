using System.Buffers;
using System.Text.Json;
using EmbeddedObserver.Runtime.Kalman.Samples;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>Writes named samples as a sensor sends them to a node. What is returned is valid until the next call.</summary>
internal sealed class SampleWriter : IDisposable
{
    /// <summary>The bytes before each sample's values in a packet.</summary>
    public const int SampleHeadLength = 16;

    private readonly KalmanAgentDefinition agent;
    private readonly byte[] packet = new byte[PacketHeader.MaxPacketLength];
    private readonly ArrayBufferWriter<byte> text = new(1024);
    private readonly Utf8JsonWriter json;

    public SampleWriter(KalmanAgentDefinition agent)
    {
        this.agent = agent;
        json = new Utf8JsonWriter(text);
    }

    /// <summary>A payload of the <c>sensor</c> topic, which under the sensor clock ends the steps up to the arrival.</summary>
    public ReadOnlySpan<byte> Json(double arrival, SampleList samples)
    {
        text.ResetWrittenCount();
        json.Reset();
        json.WriteStartArray();
        for (var index = 0; index < samples.Count; index++)
        {
            Write(arrival, samples[index]);
        }

        if (samples.Count == 0)
        {
            json.WriteStartObject();
            json.WriteNumber("time", arrival);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.Flush();
        return text.WrittenSpan;
    }

    /// <summary>The same as a packet, in which times are whole microseconds.</summary>
    public ReadOnlySpan<byte> Packet(double arrival, SampleList samples)
    {
        var writer = new PacketWriter(packet, new PacketHeader(PacketKind.NamedSamples, agent.Fingerprint, agent.Agent, Step: 0));
        writer.Time(arrival);
        writer.UInt16(samples.Count);
        writer.UInt16(0);
        for (var index = 0; index < samples.Count; index++)
        {
            var sample = samples[index];
            writer.Time(sample.Time);
            WriteAfterTime(ref writer, sample);
        }

        return writer.Seal();
    }

    /// <summary>What follows a sample's time in every packet that holds samples.</summary>
    public static void WriteAfterTime(ref PacketWriter writer, KalmanSample sample)
    {
        writer.UInt32((uint)sample.Other);
        writer.Byte(sample.Sensor);
        writer.Byte(sample.Values.Length);
        writer.Byte(sample.Std.Length);
        writer.Byte(0);
        writer.Values(sample.Values);
        writer.Values(sample.Std);
    }

    public void Dispose() => json.Dispose();

    private void Write(double arrival, KalmanSample sample)
    {
        json.WriteStartObject();
        json.WriteNumber("time", sample.Time);
        json.WriteNumber("arrival", arrival);
        json.WriteString("sensor", sample.Sensor switch
        {
            IKalmanObserver.InputSensor => SensorTable.InputName,
            IKalmanObserver.ReferenceSensor => SensorTable.ReferenceName,
            _ => agent.Sensors[sample.Sensor].Name,
        });
        if (sample.Other != 0)
        {
            json.WriteNumber("other", sample.Other);
        }

        json.WriteValues("value", sample.Values);
        if (!sample.Std.IsEmpty)
        {
            json.WriteValues("std", sample.Std);
        }

        json.WriteEndObject();
    }
}
