using System.Globalization;
using System.Text;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>
/// Reads the <c>sensor</c> topic of a Kalman design: a named sample, or a list of them. It takes the keys of the fixed-gain form
/// too, so that the same publishers serve both observers.
/// </summary>
/// <param name="table">The design's sensors.</param>
/// <param name="row">The buffer to deliver.</param>
/// <param name="usual">The sensor of a sample that names none.</param>
/// <param name="faults">Is told why a sample is refused.</param>
internal sealed class NamedJsonParser(SensorTable table, SensorRow row, SensorPlace? usual, SampleFaults faults) : JsonParser(row)
{
    private const int LongestShownName = 40;

    private readonly RelativeOutputs relative = new(table);
    private SensorPlace? sensor;

    protected override void ReadPayload(ref Utf8JsonReader json)
    {
        row.HasSuccessor = true;
        if (json.TokenType != JsonTokenType.StartArray)
        {
            ReadSample(json);
        }
        else
        {
            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                ReadSample(json);
                json.Skip();
            }
        }

        row.Clear();
        row.HasSuccessor = false;
        Deliver(row);
    }

    protected override bool? ReadKey(ref Utf8JsonReader json)
    {
        if (json.ValueTextEquals("time"u8) || json.ValueTextEquals("arrival"u8))
        {
            var isTime = json.ValueTextEquals("time"u8);
            var seconds = double.NaN;
            var isSound = json.Read() && ReadNumber(ref json, ref seconds);
            row.Time = isTime ? seconds : row.Time;
            row.Arrival = isTime ? row.Arrival : seconds;
            return isSound;
        }

        if (json.ValueTextEquals("value"u8) || json.ValueTextEquals("std"u8) || json.ValueTextEquals("other"u8))
        {
            return ReadNamed(ref json);
        }

        return json.ValueTextEquals("y"u8) ? ReadPart(ref json, table.Own, 0, table.Own?.Count ?? 0)
            : json.ValueTextEquals("u"u8) ? ReadPart(ref json, table.Input, 0, table.Agent.Inputs.Count)
            : json.ValueTextEquals("r"u8) ? ReadPart(ref json, table.Reference, 0, table.Agent.States.Count)
            : json.ValueTextEquals("u_ref"u8)
                ? ReadPart(ref json, table.Reference, table.Agent.States.Count, table.Agent.Inputs.Count)
            : null;
    }

    /// <summary>Moves the reader from an object's start to the value of one of its keys.</summary>
    private static bool Find(ref Utf8JsonReader json, ReadOnlySpan<byte> key)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            if (json.ValueTextEquals(key))
            {
                return json.Read() && json.TokenType != JsonTokenType.Null;
            }

            json.Skip();
        }

        return false;
    }

    private static int LengthOf(Utf8JsonReader json)
    {
        var count = 0;
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            json.Skip();
            count++;
        }

        return count;
    }

    private void ReadSample(Utf8JsonReader json)
    {
        // The name decides how the other keys are read, wherever it stands.
        var name = json;
        sensor = usual;
        if (json.TokenType == JsonTokenType.StartObject && Find(ref name, "sensor"u8) && (sensor = Named(name)) is null)
        {
            Counters.Count(Outcome.Malformed);
            return;
        }

        if (ReadObject(json))
        {
            Deliver(row);
            if (Find(ref json, "z"u8))
            {
                ReadRelative(ref json);
            }
        }
    }

    private SensorPlace? Named(Utf8JsonReader name)
    {
        foreach (var place in table.Places)
        {
            if (name.TokenType == JsonTokenType.String && name.ValueTextEquals(place.Utf8Name))
            {
                return place;
            }
        }

        var shown = Encoding.UTF8.GetString(name.ValueSpan[..Math.Min(name.ValueSpan.Length, LongestShownName)]);
        faults.Unknown($"'{string.Concat(shown.Where(letter => !char.IsControl(letter)))}'");
        return null;
    }

    private bool ReadNamed(ref Utf8JsonReader json)
    {
        if (sensor is null)
        {
            faults.Unnamed();
            return false;
        }

        if (json.ValueTextEquals("other"u8))
        {
            return json.Read() && ReadNumber(ref json, ref row.Values[sensor.Other]);
        }

        var isStd = json.ValueTextEquals("std"u8);
        var values = isStd ? row.StdOf(sensor) : row.ValuesOf(sensor);
        var list = json;
        list.Read();
        var count = list.TokenType == JsonTokenType.StartArray ? LengthOf(list) : 1;
        if (isStd && list.TokenType == JsonTokenType.Number)
        {
            var isSound = ReadVector(ref json, values[..1]);
            values.Fill(values[0]);
            return isSound;
        }

        // A reference may come without its input.
        var isStateAlone = sensor.Index == IKalmanObserver.ReferenceSensor && count == table.Agent.States.Count;
        if (count != values.Length && count != 0 && !isStateAlone && list.TokenType != JsonTokenType.Null)
        {
            faults.WrongLength(sensor, isStd ? "std" : "value", count);
        }

        return ReadVector(ref json, isStateAlone ? values[..count] : values);
    }

    private bool? ReadPart(ref Utf8JsonReader json, SensorPlace? place, int first, int count)
    {
        if (place is null && json.ValueTextEquals("y"u8))
        {
            faults.Unnamed();
            return false;
        }

        return place is null ? null : ReadVector(ref json, row.ValuesOf(place).Slice(first, count));
    }

    private void ReadRelative(ref Utf8JsonReader json)
    {
        var isObject = json.TokenType == JsonTokenType.StartObject;
        while (isObject && json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            relative.Values.Fill(double.NaN);
            if (!int.TryParse(json.ValueSpan, CultureInfo.InvariantCulture, out var other)
                || !ReadVector(ref json, relative.Values))
            {
                Counters.Count(Outcome.Malformed);
                return;
            }

            relative.Fill(row, other);
            Deliver(row);
        }
    }
}
