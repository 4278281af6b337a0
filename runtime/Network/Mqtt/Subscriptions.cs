using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>The filters of one connection, and what the broker has said to each. Any thread may call.</summary>
internal sealed class Subscriptions(IEnumerable<string> filters)
{
    /// <summary>AWS IoT Core takes no more in one SUBSCRIBE.</summary>
    public const int FiltersPerPacket = 8;

    private const int MostUnanswered = 8;
    private const int MostNamed = 3;

    private readonly Lock turn = new();
    private readonly Queue<string[]> unsent = new(filters.Chunk(FiltersPerPacket));
    private readonly OrderedDictionary<ushort, string[]> unanswered = [];
    private readonly SortedSet<string> refused = new(StringComparer.Ordinal);
    private ushort lastIdentifier;

    public bool AreAnswered
    {
        get
        {
            lock (turn)
            {
                return unsent.Count + unanswered.Count == 0;
            }
        }
    }

    /// <summary>The filters that the broker has refused, in words; null for none.</summary>
    public string? Refused
    {
        get
        {
            lock (turn)
            {
                return refused.Count == 0 ? null : Named(refused);
            }
        }
    }

    /// <summary>The filters of the oldest request without an answer, in words; null for none.</summary>
    public string? Unanswered
    {
        get
        {
            lock (turn)
            {
                return unanswered.Count == 0 ? null : string.Join(", ", unanswered.GetAt(0).Value);
            }
        }
    }

    /// <summary>Adds the requests that are due to a connection.</summary>
    public void Request(MqttConnection connection)
    {
        lock (turn)
        {
            while (unanswered.Count < MostUnanswered && unsent.TryDequeue(out var batch))
            {
                lastIdentifier = (ushort)(lastIdentifier % MqttLink.LastSubscribeIdentifier + 1);
                unanswered[lastIdentifier] = batch;
                connection.Add(new MqttSubscribePacket
                {
                    PacketIdentifier = lastIdentifier,
                    TopicFilters = [.. batch.Select(filter => new MqttTopicFilter { Topic = filter })],
                });
            }
        }
    }

    /// <summary>Makes the refused filters due again, since the broker's access list may have been mended.</summary>
    public void RetryRefused()
    {
        lock (turn)
        {
            if (unsent.Count + unanswered.Count == 0)
            {
                foreach (var batch in refused.Chunk(FiltersPerPacket))
                {
                    unsent.Enqueue(batch);
                }
            }
        }
    }

    public void Take(MqttSubAckPacket answer)
    {
        lock (turn)
        {
            if (!unanswered.Remove(answer.PacketIdentifier, out var batch))
            {
                return;
            }

            foreach (var (filter, code) in batch.Zip(answer.ReasonCodes))
            {
                if (code >= MqttSubscribeReasonCode.UnspecifiedError)
                {
                    refused.Add(filter);
                }
                else
                {
                    refused.Remove(filter);
                }
            }
        }
    }

    private static string Named(SortedSet<string> names) => string.Join(", ", names.Take(MostNamed))
        + (names.Count > MostNamed ? FormattableString.Invariant($" and {names.Count - MostNamed} more") : "");
}
