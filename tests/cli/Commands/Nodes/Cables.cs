using System.Text;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>What a test does at the far end of a serial port.</summary>
internal static class Cables
{
    private const int Patience = 60_000;

    public static void Print(this ISerialPort port, string text) =>
        Assert.True(port.Write(Encoding.ASCII.GetBytes(text), Patience));

    public static void SendFrame(this ISerialPort port, ReadOnlySpan<byte> packet) =>
        Assert.True(port.Write(Frame.Encode(packet, new byte[Frame.MaxLength(packet.Length)]), Patience));

    public static byte[] ReadUntil(this ISerialPort port, Func<List<byte>, bool> isEnough)
    {
        var (bytes, block) = (new List<byte>(), new byte[4096]);
        Eventually.True(() =>
        {
            bytes.AddRange(block.AsSpan(0, port.Read(block)));
            return isEnough(bytes);
        });
        return [.. bytes];
    }

    public static List<byte[]> ReadPackets(this ISerialPort port, int count)
    {
        var (splitter, packets) = (StreamSplitter.ForFrames(), new List<byte[]>());
        for (ReadOnlySpan<byte> input = port.ReadUntil(bytes => bytes.Count(value => value == 0) >= 2 * count);
            splitter.Next(ref input, out var packet, out _);)
        {
            packets.Add(packet.ToArray());
        }

        return packets;
    }
}
