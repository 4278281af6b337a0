using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using EmbeddedObserver.Designer;
using MQTTnet;
using MQTTnet.Server;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>
/// An MQTT broker inside this process. It asks for no login, so it listens on loopback unless it is given an address.
/// </summary>
internal sealed class EmbeddedBroker : IDisposable
{
    /// <summary>By topic, the client that last published a retained message on it.</summary>
    private readonly ConcurrentDictionary<string, string> publishers = new();
    private readonly ConcurrentDictionary<string, bool> publishingClients = new();
    private readonly Func<string, bool>? withholds;
    private MqttServer? server;

    /// <param name="endPoint">Where to listen; null for a free port on loopback.</param>
    /// <param name="withholds">
    /// The topics that are kept from nodes, which get only what <see cref="Deliver"/> sends them. A node is a client that has
    /// published a retained message, its status.
    /// </param>
    public EmbeddedBroker(IPEndPoint? endPoint = null, Func<string, bool>? withholds = null)
    {
        (EndPoint, this.withholds) = (endPoint ?? new IPEndPoint(IPAddress.Loopback, 0), withholds);
        Start();
    }

    public IPEndPoint EndPoint { get; }

    /// <summary>The address for a client on this machine.</summary>
    public string Url =>
        $"mqtt://{new IPEndPoint(EndPoint.Address.Equals(IPAddress.Any) ? IPAddress.Loopback : EndPoint.Address, EndPoint.Port)}";

    /// <summary>Starts again after <see cref="Stop"/>, on the same port and with nothing retained.</summary>
    public void Start()
    {
        var options = new MqttServerOptionsBuilder().WithDefaultEndpoint().WithDefaultEndpointPort(EndPoint.Port)
            .WithDefaultEndpointBoundIPAddress(EndPoint.Address).WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .WithMaxPendingMessagesPerClient(10_000).Build();
        options.DefaultEndpointOptions.NoDelay = true;
        server = new MqttServerFactory().CreateMqttServer(options);
        if (withholds is not null)
        {
            server.InterceptingPublishAsync += NotePublisher;
            server.InterceptingClientEnqueueAsync += delivery =>
            {
                delivery.AcceptEnqueue = !withholds(delivery.ApplicationMessage.Topic)
                    || !publishingClients.ContainsKey(delivery.ReceiverClientId);
                return Task.CompletedTask;
            };
        }

        try
        {
            server.StartAsync().GetAwaiter().GetResult();
        }
        catch (SocketException failure)
        {
            server.Dispose();
            server = null;
            throw new InputException($"the broker cannot listen on {EndPoint}: {failure.Message}", failure);
        }

        EndPoint.Port = options.DefaultEndpointOptions.Port;
    }

    /// <summary>Closes every connection and the port.</summary>
    public void Stop()
    {
        server?.StopAsync().GetAwaiter().GetResult();
        server?.Dispose();
        server = null;
    }

    /// <summary>Sends a withheld message to the one node whose status has this topic, if it is connected.</summary>
    public void Deliver(string statusTopic, string topic, byte[] payload)
    {
        try
        {
            if (server is { } running && publishers.TryGetValue(statusTopic, out var client))
            {
                var message = new MqttApplicationMessage { Topic = topic, PayloadSegment = payload };
                running.GetSessionAsync(client).GetAwaiter().GetResult().TryEnqueueApplicationMessage(message, out _);
            }
        }
        catch (InvalidOperationException)
        {
            // The node, or the broker itself, has just gone: the message is lost, as it would be on a network.
        }
    }

    public void Dispose() => Stop();

    private Task NotePublisher(InterceptingPublishEventArgs publication)
    {
        if (publication.ApplicationMessage.Retain)
        {
            publishers[publication.ApplicationMessage.Topic] = publication.ClientId;
            publishingClients[publication.ClientId] = true;
        }

        return Task.CompletedTask;
    }
}
