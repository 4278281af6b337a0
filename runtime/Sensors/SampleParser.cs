using System.Globalization;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>
/// Turns one source's lines, packets or payloads into samples, and counts those that give none. Nothing allocates.
/// </summary>
internal abstract class SampleParser(TimedSample current) : ISerialReceiver
{
    public Counters Counters { get; } = new();

    /// <summary>Takes each sample, which is valid during the call and has only finite values and NaN.</summary>
    public Action<TimedSample> Deliver { get; set; } = _ => { };

    /// <summary>Why sound input gives no samples, if it does not. Any thread may ask.</summary>
    public virtual string? Problem => null;

    protected TimedSample Current => current;

    public abstract void Receive(ReadOnlySpan<byte> piece);

    public virtual void Opened()
    {
    }

    public virtual void Idle()
    {
    }

    /// <summary>Reads a number, or one of the ways in which C, Python and Arduino print one that is not finite.</summary>
    protected static bool TryNumber(ReadOnlySpan<byte> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        value = double.NaN;
        var word = text.TrimStart("+-"u8);
        return System.Text.Ascii.EqualsIgnoreCase(word, "nan"u8) || System.Text.Ascii.EqualsIgnoreCase(word, "inf"u8)
            || word.SequenceEqual("ovf"u8);
    }
}
