using System.Buffers;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using EmbeddedObserver.Runtime.Network.Packets;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>
/// MQTTnet's packets of MQTT 3.1.1 on one blocking socket. MQTTnet's own client queues what it receives without bound and passes
/// each packet through the thread pool; here one thread reads, one writes, and a batch goes out in one call.
/// </summary>
internal sealed class MqttConnection(int maxBodyLength = MqttConnection.DefaultMaxBodyLength) : IDisposable
{
    /// <summary>A broker that says nothing, or takes nothing, for this long is taken to be gone.</summary>
    public const int TimeoutSeconds = 6;

    public const string NotMqtt = "the other end does not speak MQTT";

    public const string Closed = "the broker closed the connection";

    /// <summary>Room for the longest topic, and a payload just long enough to be recognised as oversized.</summary>
    public const int DefaultMaxBodyLength = 2 * (PacketHeader.MaxPacketLength + 8);

    private readonly MqttPacketFormatterAdapter encoder = new(MqttProtocolVersion.V311, new MqttBufferWriter(256, 4096));
    private readonly MqttPacketFormatterAdapter decoder = new(MqttProtocolVersion.V311, new MqttBufferWriter(16, 16));
    private readonly ArrayBufferWriter<byte> unsent = new(4096);
    private readonly byte[] block = new byte[8192];
    private ArraySegment<byte> unread;
    private byte[] body = new byte[512];
    private Stream stream = Stream.Null;
    private volatile Socket? socket;
    private volatile bool disposed;

    public void Open(BrokerOptions broker)
    {
        stream = new NetworkStream(Connect(broker));
        if (broker.UseTls)
        {
            var secured = new SslStream(stream);
            stream = secured;
            secured.AuthenticateAsClient(new SslClientAuthenticationOptions
            {
                TargetHost = broker.Host,
                ClientCertificateContext = broker.ClientCertificate,
                CertificateChainPolicy = broker.Authorities is { } authorities ? TrustOnly(authorities) : null,
            });
        }
    }

    /// <summary>Adds a packet to those that <see cref="Flush"/> sends.</summary>
    public void Add(MqttPacket packet)
    {
        var encoded = encoder.Encode(packet);
        unsent.Write(encoded.Packet);
        foreach (var segment in encoded.Payload)
        {
            unsent.Write(segment.Span);
        }
    }

    public void Flush()
    {
        if (unsent.WrittenCount > 0)
        {
            stream.Write(unsent.WrittenSpan);
            unsent.ResetWrittenCount();
        }
    }

    /// <summary>The next packet, valid until the next call. An oversized payload is cut short, and stays oversized.</summary>
    public MqttPacket Receive()
    {
        var first = Take(1)[0];
        var length = 0;
        for (var (shift, more) = (0, true); more; shift += 7)
        {
            var digit = shift <= 21 ? Take(1)[0] : throw new IOException(NotMqtt);
            length |= (digit & 0x7F) << shift;
            more = digit >= 0x80;
        }

        var kept = Math.Min(length, maxBodyLength);
        body = body.Length >= kept ? body : new byte[Math.Min(2 * kept, maxBodyLength)];
        for (var done = 0; done < length;)
        {
            var part = Take((done < kept ? kept : length) - done);
            if (done < kept)
            {
                part.CopyTo(body.AsSpan(done));
            }

            done += part.Length;
        }

        try
        {
            return decoder.Decode(new ReceivedMqttPacket(first, new ArraySegment<byte>(body, 0, kept), kept + 2))
                ?? throw new IOException(NotMqtt);
        }
        catch (Exception failure) when (failure is not IOException)
        {
            // MQTTnet does not document what it throws on a packet that makes no sense.
            throw new IOException(NotMqtt);
        }
    }

    /// <summary>Safe on any thread; it ends a blocked connect, read or write.</summary>
    public void Dispose()
    {
        disposed = true;
        socket?.Dispose();
        stream.Dispose();
    }

    /// <summary>Tries each of the host's addresses on a new socket, since on Linux one that has failed is spent.</summary>
    private Socket Connect(BrokerOptions broker)
    {
        var failure = new SocketException((int)SocketError.HostNotFound);
        foreach (var address in IPAddress.TryParse(broker.Host, out var literal) ? [literal] : Dns.GetHostAddresses(broker.Host))
        {
            try
            {
                var attempt = socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                attempt.ReceiveTimeout = attempt.SendTimeout = TimeoutSeconds * 1000;
                ObjectDisposedException.ThrowIf(disposed, this);
                attempt.Connect(address, broker.Port);
                return attempt;
            }
            catch (SocketException refused)
            {
                socket?.Dispose();
                failure = refused;
            }
        }

        throw failure;
    }

    // A private authority publishes no revocation list, and a vehicle may have no route to fetch anything by.
    private static X509ChainPolicy TrustOnly(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    private ReadOnlySpan<byte> Take(int most)
    {
        if (unread.Count == 0)
        {
            var count = stream.Read(block);
            unread = count > 0
                ? new ArraySegment<byte>(block, 0, count)
                : throw new IOException(Closed);
        }

        var part = unread[..Math.Min(most, unread.Count)];
        unread = unread[part.Count..];
        return part;
    }
}
