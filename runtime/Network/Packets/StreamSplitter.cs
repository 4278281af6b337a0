namespace EmbeddedObserver.Runtime.Network.Packets;

/// <summary>Cuts a byte stream, in whatever blocks it comes, into packets or lines. Memory is fixed.</summary>
internal sealed class StreamSplitter
{
    private readonly byte[] pending;
    private readonly bool framed;
    private int length;
    private bool overflowed;

    private StreamSplitter(int capacity, bool framed) => (pending, this.framed) = (new byte[capacity], framed);

    public static StreamSplitter ForFrames(int maxPacketLength = PacketHeader.MaxPacketLength) =>
        new(Frame.MaxLength(maxPacketLength), framed: true);

    /// <summary>A line ends at CR or LF.</summary>
    public static StreamSplitter ForLines(int maxLength) => new(maxLength, framed: false);

    /// <summary>Takes the next packet or line off the front of <paramref name="input"/>. Empty ones are passed over.</summary>
    /// <param name="input">What has been read and not yet split.</param>
    /// <param name="piece">Valid until the next call. A packet's CRC has not been checked.</param>
    /// <param name="outcome">Accepted, or else Oversized or Corrupt with an empty piece.</param>
    /// <returns>False when the input is used up.</returns>
    public bool Next(ref ReadOnlySpan<byte> input, out ReadOnlySpan<byte> piece, out Outcome outcome)
    {
        while (!input.IsEmpty)
        {
            var end = framed ? input.IndexOf((byte)0) : input.IndexOfAny((byte)'\r', (byte)'\n');
            var part = end < 0 ? input : input[..end];
            input = end < 0 ? [] : input[(end + 1)..];
            overflowed = overflowed || !part.TryCopyTo(pending.AsSpan(length));
            length = overflowed ? 0 : length + part.Length;
            if (end >= 0 && (length > 0 || overflowed))
            {
                piece = framed ? Frame.Decode(pending.AsSpan(0, length)) : pending.AsSpan(0, length);
                outcome = overflowed ? Outcome.Oversized : piece.IsEmpty ? Outcome.Corrupt : Outcome.Accepted;
                Clear();
                return true;
            }
        }

        piece = [];
        outcome = Outcome.Missing;
        return false;
    }

    /// <summary>Forgets an unfinished piece, as when the port has been reopened.</summary>
    public void Clear() => (length, overflowed) = (0, false);
}
