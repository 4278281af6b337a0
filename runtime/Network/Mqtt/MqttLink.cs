using System.Buffers;
using System.Text;
using EmbeddedObserver.Runtime.Platform;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using static EmbeddedObserver.Runtime.Network.Mqtt.LinkFailures;

namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>Called on the link's reading thread, which it must not hold up. The payload is valid during the call.</summary>
internal delegate void MessageHandler(string topic, ReadOnlySpan<byte> payload, bool retained);

/// <summary>
/// Stays connected and subscribed to a broker for as long as it lives. Publishing copies the message and returns; what is
/// published while the broker is away or too slow is dropped and counted, because a late message is of no use.
/// </summary>
internal sealed class MqttLink : IDisposable
{
    /// <summary>Packet identifiers up to this are for SUBSCRIBE, and those above for PUBLISH.</summary>
    public const ushort LastSubscribeIdentifier = 1000;

    private const double PingSeconds = MqttConnection.TimeoutSeconds / 3.0;

    private readonly BrokerOptions broker;
    private readonly string clientId;
    private readonly IReadOnlyList<string> filters;
    private readonly MessageHandler handler;
    private readonly ByteQueue<(string Topic, bool Retain)> outbox = new(1 << 20);
    private readonly Wakeup work = new();
    private readonly Wakeup pause = new();
    private readonly Worker reader;
    private readonly Worker writer;
    private readonly MqttPublishPacket outgoing = new();
    private readonly Evictions evictions = new();
    private volatile Subscriptions subscriptions = new([]);
    private volatile MqttConnection? attempt;
    private volatile MqttConnection? ready;
    private volatile bool stopping;
    private MqttConnection? sending;
    private LinkStage stage;
    private long dropped;

    public MqttLink(
        BrokerOptions broker, string clientId, IReadOnlyList<string> filters, MessageHandler handler, int realTimePriority = 0)
    {
        (this.broker, this.clientId, this.filters, this.handler) = (broker, clientId, filters, handler);
        reader = new Worker("eobs mqtt in", realTimePriority, StayConnected);
        writer = new Worker("eobs mqtt out", realTimePriority, Send);
    }

    /// <summary>What the broker publishes, retained, if this link is lost.</summary>
    public (string Topic, byte[] Payload)? Will { get; init; }

    /// <summary>Called on the reading thread when the link has become subscribed, and when that has failed or ended.</summary>
    public Action? Changed { get; init; }

    /// <summary>A longer message is cut short.</summary>
    public int MaxMessageLength { get; init; } = MqttConnection.DefaultMaxBodyLength;

    /// <summary>Connected, and with an answer to every subscription.</summary>
    public bool IsConnected => ready is not null;

    /// <summary>Why the last connection failed or ended; null while connected, and before the first attempt is over.</summary>
    public string? Problem { get; private set; }

    /// <summary>What the broker will not let this link read. The link serves the rest, and keeps asking.</summary>
    public string? SubscriptionProblem => IsConnected && subscriptions.Refused is { } refused
        ? $"{broker}: the broker refused the subscription to {refused}; check its access list"
        : null;

    /// <summary>Whether the broker keeps accepting this link and dropping it, as it does when two share an identifier.</summary>
    public bool IsBeingEvicted => evictions.AreRepeating(Monotonic.Now);

    public long Connections { get; private set; }

    public long Dropped => Volatile.Read(ref dropped);

    public void Start()
    {
        writer.Start();
        reader.Start();
    }

    /// <param name="topic">Where to.</param>
    /// <param name="payload">What; it is copied.</param>
    /// <param name="retain">Retained, and at QoS 1.</param>
    /// <param name="waitForRoom">Wait while a connected broker is slow, and do not drop the message.</param>
    public void Publish(string topic, ReadOnlySpan<byte> payload, bool retain = false, bool waitForRoom = false)
    {
        Queue(topic, payload, retain, waitForRoom);
        Flush();
    }

    /// <summary>
    /// As <see cref="Publish"/>, but the message may wait for <see cref="Flush"/>, to leave together with others.
    /// </summary>
    public void Queue(string topic, ReadOnlySpan<byte> payload, bool retain = false, bool waitForRoom = false)
    {
        while (IsConnected && !stopping)
        {
            if (outbox.TryAdd((topic, retain), payload))
            {
                return;
            }

            if (!waitForRoom)
            {
                break;
            }

            Flush();
            Thread.Sleep(1);
        }

        Interlocked.Increment(ref dropped);
    }

    public void Flush() => work.Set();

    /// <summary>Begins to send what is queued and to take leave, so that the will is not published.</summary>
    public void Stop()
    {
        stopping = true;
        work.Set();
        pause.Set();
    }

    public void Dispose()
    {
        Stop();
        writer.Join();
        if (IsConnected)
        {
            // Closing with bytes unread would reset the connection, and the broker could lose our last packets.
            reader.Join(0.1);
        }

        attempt?.Dispose();
        reader.Join(0.05);
    }

    private void StayConnected()
    {
        for (var backOff = 0.05; !stopping; backOff = Math.Min(2 * backOff, 1))
        {
            var began = Monotonic.Now;
            using (var connection = attempt = new MqttConnection(MaxMessageLength))
            {
                try
                {
                    Converse(connection);
                }
                catch (Exception failure) when (IsLinkFailure(failure))
                {
                    Problem = $"{broker}: {Describe(failure, stage, broker, subscriptions.Unanswered)}";
                    ready = null;
                    evictions.Add(began, Monotonic.Now, wasClosedByBroker: stage == LinkStage.Ready && !IsTimeout(failure));
                }
            }

            if (!stopping)
            {
                Changed?.Invoke();
                backOff = Monotonic.Now - began > 2 ? 0.05 : backOff;
                pause.Wait(Monotonic.Now + backOff * (0.5 + Random.Shared.NextDouble() / 2));
            }
        }
    }

    private void Converse(MqttConnection connection)
    {
        ObjectDisposedException.ThrowIf(stopping, this);
        stage = LinkStage.Connecting;
        connection.Open(broker);
        stage = LinkStage.LoggingIn;
        LogIn(connection);
        stage = LinkStage.Subscribing;
        subscriptions = new Subscriptions(filters);
        Subscribe(connection);
        while (true)
        {
            switch (connection.Receive())
            {
                case MqttPublishPacket message:
                    handler(message.Topic, message.Payload.FirstSpan, message.Retain);
                    break;
                case MqttSubAckPacket answer:
                    subscriptions.Take(answer);
                    if (stage == LinkStage.Subscribing)
                    {
                        Subscribe(connection);
                    }

                    break;
            }
        }
    }

    private void LogIn(MqttConnection connection)
    {
        connection.Add(new MqttConnectPacket
        {
            ClientId = clientId,
            CleanSession = true,
            KeepAlivePeriod = MqttConnection.TimeoutSeconds,
            Username = broker.User,
            Password = broker.Password is null ? null : Encoding.UTF8.GetBytes(broker.Password),
            WillFlag = Will is not null,
            WillTopic = Will?.Topic,
            WillMessage = Will?.Payload,
            WillRetain = Will is not null,
            WillQoS = Will is null ? MqttQualityOfServiceLevel.AtMostOnce : MqttQualityOfServiceLevel.AtLeastOnce,
        });
        connection.Flush();
        var refusal = (connection.Receive() as MqttConnAckPacket)?.ReturnCode switch
        {
            MqttConnectReturnCode.ConnectionAccepted => null,
            MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword
                or MqttConnectReturnCode.ConnectionRefusedNotAuthorized => "the broker refused the login (not authorised)",
            null => throw new IOException(MqttConnection.NotMqtt),
            var code => $"the broker refused the connection ({code})",
        };
        if (refusal is not null)
        {
            throw new LoginRefusedException(refusal);
        }
    }

    /// <summary>Once the link is ready, only the writing thread writes.</summary>
    private void Subscribe(MqttConnection connection)
    {
        subscriptions.Request(connection);
        connection.Flush();
        if (subscriptions.AreAnswered)
        {
            stage = LinkStage.Ready;
            Connections++;
            (ready, Problem) = (connection, null);
            Changed?.Invoke();
        }
    }

    private void Send()
    {
        ByteQueue<(string Topic, bool Retain)>.Consumer add = Add;
        var nextPing = Monotonic.Now + PingSeconds;
        for (var last = false; !last;)
        {
            work.Wait(nextPing);
            (last, sending) = (stopping, ready);
            try
            {
                outbox.Drain(add);
                if (Monotonic.Now >= nextPing)
                {
                    nextPing = Monotonic.Now + PingSeconds;
                    sending?.Add(MqttPingReqPacket.Instance);
                    if (sending is not null)
                    {
                        subscriptions.RetryRefused();
                        subscriptions.Request(sending);
                    }
                }

                if (last)
                {
                    sending?.Add(new MqttDisconnectPacket());
                }

                sending?.Flush();
            }
            catch (Exception failure) when (IsLinkFailure(failure))
            {
                // The reading thread then fails too, and reconnects.
                sending?.Dispose();
            }
        }
    }

    private void Add((string Topic, bool Retain) tag, ReadOnlyMemory<byte> payload)
    {
        (outgoing.Topic, outgoing.Retain, outgoing.Payload) = (tag.Topic, tag.Retain, new ReadOnlySequence<byte>(payload));
        outgoing.QualityOfServiceLevel = tag.Retain
            ? MqttQualityOfServiceLevel.AtLeastOnce
            : MqttQualityOfServiceLevel.AtMostOnce;
        outgoing.PacketIdentifier = (ushort)(tag.Retain ? Random.Shared.Next(LastSubscribeIdentifier + 1, ushort.MaxValue) : 0);
        sending?.Add(outgoing);
    }
}
