using System.Globalization;
using System.Text;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>Reads the JSON of the <c>sensor</c> topic, or the top-level keys that a map names.</summary>
internal sealed class JsonParser(AgentDefinition agent, ObserverShape shape, SampleMap? map = null) : SampleParser(shape)
{
    private static readonly JsonReaderOptions Lenient = new() { AllowTrailingCommas = true, MaxDepth = 16 };

    private readonly int[] neighbours = [.. agent.Neighbours];
    private readonly byte[][] keys = [.. map?.Mappings.Select(mapping => Encoding.UTF8.GetBytes(mapping.From)) ?? []];
    private byte[] mended = [];
    private bool sawNonFinite;
    private bool sawStranger;

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        if (piece.Length > PacketHeader.MaxPacketLength)
        {
            Counters.Count(Outcome.Oversized);
            return;
        }

        Current.Clear();
        sawNonFinite = sawStranger = false;
        if (!TryParse(WithNumbersOnly(piece.StartsWith(Encoding.UTF8.Preamble) ? piece[3..] : piece)))
        {
            Counters.Count(Outcome.Malformed);
            return;
        }

        if (sawNonFinite)
        {
            Counters.Count(Outcome.NonFinite);
        }

        if (sawStranger)
        {
            Counters.Count(Outcome.Stranger);
        }

        Deliver(Current);
    }

    /// <summary>
    /// Python writes NaN and Infinity, which JSON lacks. They become a number that overflows, so the other values survive.
    /// </summary>
    private ReadOnlySpan<byte> WithNumbersOnly(ReadOnlySpan<byte> json)
    {
        if (json.IndexOf("NaN"u8) < 0 && json.IndexOf("Infinity"u8) < 0)
        {
            return json;
        }

        mended = mended.Length >= 2 * json.Length ? mended : new byte[2 * json.Length];
        var length = 0;
        while (!json.IsEmpty)
        {
            var word = json.StartsWith("NaN"u8) ? 3 : json.StartsWith("Infinity"u8) ? 8 : 0;
            var replacement = word > 0 ? "1e999"u8 : json[..1];
            replacement.CopyTo(mended.AsSpan(length));
            length += replacement.Length;
            json = json[Math.Max(word, 1)..];
        }

        return mended.AsSpan(0, length);
    }

    private bool TryParse(ReadOnlySpan<byte> payload)
    {
        try
        {
            var json = new Utf8JsonReader(payload, Lenient);
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            {
                return false;
            }

            var known = 0;
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                var isSound = map is null ? ReadOwn(ref json) : ReadMapped(ref json, map);
                if (isSound == false)
                {
                    return false;
                }

                if (isSound is null)
                {
                    json.Skip();
                }

                known += isSound is null ? 0 : 1;
            }

            return known > 0 && !json.Read();
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <returns>Null for a key that is not ours.</returns>
    private bool? ReadOwn(ref Utf8JsonReader json)
    {
        if (json.ValueTextEquals("time"u8))
        {
            var time = double.NaN;
            var isSound = json.Read() && ReadNumber(ref json, ref time);
            Current.Time = time;
            return isSound;
        }

        return json.ValueTextEquals("y"u8) ? ReadVector(ref json, Current.Y)
            : json.ValueTextEquals("u"u8) ? ReadVector(ref json, Current.U)
            : json.ValueTextEquals("r"u8) ? ReadVector(ref json, Current.R)
            : json.ValueTextEquals("u_ref"u8) ? ReadVector(ref json, Current.URef)
            : json.ValueTextEquals("z"u8) ? ReadRelative(ref json)
            : null;
    }

    private bool? ReadMapped(ref Utf8JsonReader json, SampleMap names)
    {
        var key = json;
        var value = double.NaN;
        var isWanted = false;
        for (var mapping = 0; mapping < keys.Length; mapping++)
        {
            if (key.ValueTextEquals(keys[mapping]))
            {
                if (!isWanted && !(json.Read() && ReadNumber(ref json, ref value)))
                {
                    return false;
                }

                names.Apply(mapping, value, Current);
                isWanted = true;
            }
        }

        return isWanted ? true : null;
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
                sawStranger = true;
                json.Skip();
            }
            else if (!ReadVector(ref json, Current.ZOf(slot)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A list of the right length; null or an empty list for none; or a bare number where one value is due.</summary>
    private bool ReadVector(ref Utf8JsonReader json, scoped Span<double> values)
    {
        if (json.Read() && json.TokenType != JsonTokenType.StartArray)
        {
            return json.TokenType == JsonTokenType.Null || (values.Length == 1 && ReadNumber(ref json, ref values[0]));
        }

        var count = 0;
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            if (count == values.Length || !ReadNumber(ref json, ref values[count++]))
            {
                return false;
            }
        }

        return count == 0 || count == values.Length;
    }

    private bool ReadNumber(ref Utf8JsonReader json, scoped ref double value)
    {
        if (json.TokenType is not (JsonTokenType.Number or JsonTokenType.String) || !TryNumber(json.ValueSpan, out var number))
        {
            return json.TokenType == JsonTokenType.Null;
        }

        sawNonFinite |= !double.IsFinite(number);
        value = double.IsFinite(number) ? number : double.NaN;
        return true;
    }
}
