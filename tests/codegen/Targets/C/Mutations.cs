using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

/// <summary>Turns a serial line's bytes into packets and back, to fuzz a decoder with.</summary>
internal static class Mutations
{
    public static List<byte[]> PacketsOf(IEnumerable<byte> bytes)
    {
        var packets = new List<byte[]>();
        ReadOnlySpan<byte> line = [.. bytes];
        for (var splitter = StreamSplitter.ForFrames(); splitter.Next(ref line, out var packet, out _);)
        {
            packets.Add(packet.ToArray());
        }

        return packets;
    }

    public static byte[] FrameOf(ReadOnlySpan<byte> packet) =>
        [.. Frame.Encode(packet, new byte[Frame.MaxLength(packet.Length)])];

    /// <summary>A line's packets again and again, some twice, cut short or with a byte changed, but with the right CRC.</summary>
    public static IEnumerable<byte> Of(IEnumerable<byte> line, Random random, int rounds)
    {
        var packets =
            PacketsOf(line).SelectMany(packet => Enumerable.Repeat(packet[..^4], random.Next(20) == 0 ? 2 : 1)).ToList();
        return Enumerable.Repeat(packets, rounds).SelectMany(round => round).SelectMany(original =>
        {
            var packet = original[..(random.Next(10) == 0 ? random.Next(1, original.Length) : original.Length)];
            var place = random.Next(Math.Min(packet.Length, random.Next(2) == 0 ? 32 : 1000));
            packet[place] ^= (byte)(random.Next(3) == 0 ? 1 << random.Next(8) : 0);
            return FrameOf([.. packet, .. BitConverter.GetBytes(Crc32.Of(packet))]);
        });
    }
}
