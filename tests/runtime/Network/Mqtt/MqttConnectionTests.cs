using System.Net;
using System.Net.Sockets;
using EmbeddedObserver.Runtime.Network.Mqtt;
using MQTTnet.Packets;

namespace EmbeddedObserver.Runtime.Tests.Network.Mqtt;

/// <summary>The far end is a listener of the test's own on loopback, which sends given bytes and closes.</summary>
public sealed class MqttConnectionTests : IDisposable
{
    /// <summary>CONNACK, SUBACK, "hi" on the topic a/b, and PINGRESP, as MQTT 3.1.1 lays them out.</summary>
    private static readonly byte[] Session = [0x20, 2, 0, 0, 0x90, 3, 0, 1, 0, 0x30, 7, 0, 3, .. "a/bhi"u8, 0xD0, 0];

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public MqttConnectionTests() => listener.Start();

    public void Dispose() => listener.Dispose();

    [Fact]
    public void A_payload_past_the_limit_is_cut_short_and_the_packets_after_it_are_read()
    {
        // A remaining length of 2²⁰ is 0x80 0x80 0x40.
        var packets = Received([0x30, 0x80, 0x80, 0x40, 0, 1, (byte)'t', .. new byte[(1 << 20) - 3], .. Session]);
        Assert.InRange(int.Parse(packets[0]["t ".Length..], null), 65_536, 140_000);
        Assert.Equal(["MqttConnAckPacket", "MqttSubAckPacket", "a/b 2", "MqttPingRespPacket"], packets[1..]);
    }

    [Fact]
    public void A_damaged_stream_ends_in_an_IOException_and_nothing_else() =>
        Fuzz.Run(200, random => Assert.InRange(Received(random.Mutate(Session)).Count, 0, 40));

    private List<string> Received(byte[] stream)
    {
        using var connection = new MqttConnection();
        connection.Open(new BrokerOptions("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port));
        var sender = new Thread(socket =>
        {
            using var far = (Socket)socket!;
            far.Send(stream, SocketFlags.None, out _);
        });
        sender.Start(listener.AcceptSocket());
        var packets = new List<string>();
        Assert.Throws<IOException>(void () =>
        {
            while (true)
            {
                var packet = connection.Receive();
                packets.Add(
                    packet is MqttPublishPacket message ? $"{message.Topic} {message.Payload.Length}" : packet.GetType().Name);
            }
        });
        sender.Join();
        return packets;
    }
}
