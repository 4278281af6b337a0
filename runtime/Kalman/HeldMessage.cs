using System.Numerics;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>Another agent's message, from its arrival until its step. A reusable buffer.</summary>
internal sealed class HeldMessage
{
    private byte[] buffer = [];
    private int length;

    public int Sender { get; private set; }

    /// <summary>The low 32 bits of the step in which it was written.</summary>
    public uint Step { get; private set; }

    /// <summary>Empty for word that the step's message will not come.</summary>
    public ReadOnlySpan<byte> Body => buffer.AsSpan(0, length);

    /// <summary>Its sender's place in the inbox.</summary>
    public int Slot { get; set; }

    /// <summary>What the observer did with it; null when that is not known.</summary>
    public MessageOutcome? Outcome { get; set; }

    public void Set(int sender, uint step, ReadOnlySpan<byte> body)
    {
        Sender = sender;
        Step = step;
        Outcome = null;
        length = body.Length;
        if (buffer.Length < length)
        {
            buffer = new byte[BitOperations.RoundUpToPowerOf2((uint)length)];
        }

        body.CopyTo(buffer);
    }
}
