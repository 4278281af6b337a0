using System.Buffers;

namespace EmbeddedObserver.Runtime.Platform;

/// <summary>
/// Hands tagged byte strings from any thread to one consumer, which takes all that have gathered at once. Adding copies and never
/// waits for the consumer; memory grows to twice the limit and no further.
/// </summary>
internal sealed class ByteQueue<TTag>(int maxBytes)
{
    // A monitor, here and wherever the step thread locks: a Lock allocates when it is first contended.
    private readonly object turn = new();
    private Batch filling = new();
    private Batch taken = new();

    public delegate void Consumer(TTag tag, ReadOnlyMemory<byte> bytes);

    /// <returns>False when the queue is full.</returns>
    public bool TryAdd(TTag tag, ReadOnlySpan<byte> bytes)
    {
        lock (turn)
        {
            if (filling.Bytes.WrittenCount + 32 * filling.Items.Count > maxBytes)
            {
                return false;
            }

            filling.Bytes.Write(bytes);
            filling.Items.Add((tag, bytes.Length));
            return true;
        }
    }

    /// <summary>If the consumer throws, the rest of the batch is lost.</summary>
    public void Drain(Consumer consume)
    {
        lock (turn)
        {
            (filling, taken) = (taken, filling);
            filling.Bytes.ResetWrittenCount();
            filling.Items.Clear();
        }

        var rest = taken.Bytes.WrittenMemory;
        foreach (var (tag, length) in taken.Items)
        {
            consume(tag, rest[..length]);
            rest = rest[length..];
        }
    }

    /// <summary>It starts with room for some hundred steps, so that a producer allocates only when the consumer stalls.</summary>
    private sealed class Batch
    {
        public ArrayBufferWriter<byte> Bytes { get; } = new(128 << 10);

        public List<(TTag Tag, int Length)> Items { get; } = new(512);
    }
}
