using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Reads the JSON of the <c>sensor</c> topic.</summary>
internal sealed class SampleJsonParser(AgentDefinition agent, Sample sample) : JsonParser(sample)
{
    private readonly int[] neighbours = [.. agent.Neighbours];

    protected override bool? ReadKey(ref Utf8JsonReader json)
    {
        if (json.ValueTextEquals("time"u8))
        {
            var time = double.NaN;
            var isSound = json.Read() && ReadNumber(ref json, ref time);
            sample.Time = time;
            return isSound;
        }

        return json.ValueTextEquals("y"u8) ? ReadVector(ref json, sample.Y)
            : json.ValueTextEquals("u"u8) ? ReadVector(ref json, sample.U)
            : json.ValueTextEquals("r"u8) ? ReadVector(ref json, sample.R)
            : json.ValueTextEquals("u_ref"u8) ? ReadVector(ref json, sample.URef)
            : json.ValueTextEquals("z"u8) ? ReadRelative(ref json)
            : null;
    }

    private bool ReadRelative(ref Utf8JsonReader json)
    {
        if (json.Read() && json.TokenType != JsonTokenType.StartObject)
        {
            return json.TokenType == JsonTokenType.Null;
        }

        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var slot = int.TryParse(json.ValueSpan, CultureInfo.InvariantCulture, out var number)
                ? neighbours.AsSpan().BinarySearch(number)
                : -1;
            if (slot < 0)
            {
                SawStranger = true;
                json.Skip();
            }
            else if (!ReadVector(ref json, sample.ZOf(slot)))
            {
                return false;
            }
        }

        return true;
    }
}
