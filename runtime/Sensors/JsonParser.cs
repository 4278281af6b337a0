using System.Text;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>Reads JSON payloads as scripts and devices really write them. A subclass knows the keys.</summary>
internal abstract class JsonParser(TimedSample current) : SampleParser(current)
{
    private static readonly JsonReaderOptions Lenient = new() { AllowTrailingCommas = true, MaxDepth = 16 };

    private byte[] mended = [];
    private bool sawNonFinite;

    /// <summary>Set by a payload that names an agent which is no neighbour.</summary>
    protected bool SawStranger { get; set; }

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        if (piece.Length > PacketHeader.MaxPacketLength)
        {
            Counters.Count(Outcome.Oversized);
            return;
        }

        var payload = WithNumbersOnly(piece.StartsWith(Encoding.UTF8.Preamble) ? piece[3..] : piece);
        var json = new Utf8JsonReader(payload, Lenient);
        try
        {
            // The syntax is checked first, so that nothing is delivered of a payload that is cut short.
            var check = json;
            if (check.Read() && check.TrySkip() && !check.Read() && json.Read())
            {
                ReadPayload(ref json);
                return;
            }
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            // It is counted below.
        }

        Counters.Count(Outcome.Malformed);
    }

    /// <summary>Delivers what a payload of sound syntax holds. The reader stands at its first token.</summary>
    protected virtual void ReadPayload(ref Utf8JsonReader json)
    {
        if (ReadObject(json))
        {
            Deliver(Current);
        }
    }

    /// <summary>
    /// Fills <see cref="SampleParser.Current"/> from the object at which the reader stands, and counts its faults.
    /// </summary>
    protected bool ReadObject(Utf8JsonReader json)
    {
        Current.Clear();
        sawNonFinite = SawStranger = false;
        if (json.TokenType != JsonTokenType.StartObject || !ReadKeys(ref json))
        {
            Counters.Count(Outcome.Malformed);
            return false;
        }

        if (sawNonFinite)
        {
            Counters.Count(Outcome.NonFinite);
        }

        if (SawStranger)
        {
            Counters.Count(Outcome.Stranger);
        }

        return true;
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

    private bool ReadKeys(ref Utf8JsonReader json)
    {
        var known = 0;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var isSound = ReadKey(ref json);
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

        return known > 0;
    }

    /// <summary>Reads the value of the key at which the reader stands.</summary>
    /// <returns>Whether it is sound; null for a key that is not ours.</returns>
    protected abstract bool? ReadKey(ref Utf8JsonReader json);

    /// <summary>A list of the right length; null or an empty list for none; or a bare number where one value is due.</summary>
    protected bool ReadVector(ref Utf8JsonReader json, scoped Span<double> values)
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

    protected bool ReadNumber(ref Utf8JsonReader json, scoped ref double value)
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
