using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Runtime.Tests.Network.Mqtt;

/// <summary>The broker is a listener of the test's own on loopback, which serves one connection as strict brokers do.</summary>
public sealed class MqttLinkTests : IDisposable
{
    private const int Connect = 1, Subscribe = 8;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string[]> requests = new();
    private volatile string? forbidden;

    public MqttLinkTests() => listener.Start();

    public void Dispose() => listener.Dispose();

    [Fact]
    public void Many_filters_are_asked_for_eight_at_a_time_and_all_before_the_link_is_ready()
    {
        using var link = Link(filters: 100);
        Eventually.True(() => link.IsConnected, () => link.Problem ?? "");
        Assert.Equal(Filters(100), requests.SelectMany(request => request));
        Assert.Equal(8, requests.Max(request => request.Length));
    }

    [Fact]
    public void A_refused_filter_is_named_costs_no_other_and_is_asked_for_again()
    {
        forbidden = "eobs/p/13/error";
        using var link = Link(filters: 20);
        Eventually.True(() => link.IsConnected, () => link.Problem ?? "");
        Assert.Contains("refused the subscription to eobs/p/13/error;", link.SubscriptionProblem, StringComparison.Ordinal);

        forbidden = null;
        Eventually.True(() => link.SubscriptionProblem is null);
        Assert.Equal((true, 1, "eobs/p/13/error"), (link.IsConnected, link.Connections, Assert.Single(requests.Last())));
    }

    [Fact]
    public void A_broker_that_hangs_up_on_a_filter_has_that_request_named()
    {
        forbidden = "eobs/p/9/error";
        using var link = Link(filters: 9, hangsUp: true);
        Eventually.True(() => link.Problem is not null);
        Assert.Contains("on the subscription to eobs/p/9/error;", link.Problem, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.5, true, true)]
    [InlineData(60, true, false)]
    [InlineData(0.5, false, false)]
    public void Only_a_run_of_short_connections_that_the_broker_closes_is_an_eviction(
        double seconds, bool wasClosedByBroker, bool isEviction)
    {
        var evictions = new Evictions();
        for (var connection = 0; connection < 3; connection++)
        {
            Assert.False(evictions.AreRepeating(connection * seconds));
            evictions.Add(connection * seconds, (connection + 1) * seconds, wasClosedByBroker);
        }

        Assert.Equal((isEviction, false), (evictions.AreRepeating(3 * seconds), evictions.AreRepeating(3 * seconds + 10)));
    }

    private static string[] Filters(int count) => [.. Enumerable.Range(1, count).Select(agent => $"eobs/p/{agent}/error")];

    private static byte[] ReadBody(BinaryReader stream)
    {
        // MQTT's remaining length is coded as .NET's 7-bit integers are.
        return stream.ReadBytes(stream.Read7BitEncodedInt());
    }

    private MqttLink Link(int filters, bool hangsUp = false)
    {
        var broker = new BrokerOptions("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);
        var link = new MqttLink(broker, "test", Filters(filters), (_, _, _) => { });
        link.Start();
        var socket = listener.AcceptSocket();
        new Thread(() => Serve(socket, hangsUp)) { IsBackground = true }.Start();
        return link;
    }

    private void Serve(Socket socket, bool hangsUp)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var reader = new BinaryReader(stream);
        try
        {
            while (true)
            {
                var kind = reader.ReadByte() >> 4;
                var body = ReadBody(reader);
                if (kind != Subscribe)
                {
                    stream.Write(kind == Connect ? [0x20, 2, 0, 0] : [0xD0, 0]);
                    continue;
                }

                var filters = new List<string>();
                for (var at = 2; at < body.Length; at += body[at + 1] + 3)
                {
                    filters.Add(Encoding.UTF8.GetString(body, at + 2, body[at + 1]));
                }

                requests.Enqueue([.. filters]);
                var codes = filters.ConvertAll(filter => (byte)(filter == forbidden ? 0x80 : 0));
                if (filters.Count > 8 || (hangsUp && codes.Contains(0x80)))
                {
                    return;
                }

                stream.Write([0x90, (byte)(2 + codes.Count), body[0], body[1], .. codes]);
            }
        }
        catch (IOException)
        {
            // The link has ended.
        }
    }
}
