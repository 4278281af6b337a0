using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>
/// Carries the messages of a Kalman fleet in memory. One is read <c>delay_steps</c> after it was written, or when it arrives if
/// that is later, by those who were running when it was written.
/// </summary>
internal sealed class MemoryNetwork(KalmanLayout layout, Conditions conditions)
{
    private const long Never = long.MinValue;

    /// <summary>Per sender, the messages that someone is yet to read, oldest first.</summary>
    private readonly List<Message>[] underWay = [.. Enumerable.Range(0, layout.Agents).Select(_ => new List<Message>())];
    private readonly Stack<Message> spare = new();
    private readonly int mostLinks = Enumerable.Range(1, layout.Agents).Max(layout.Degree);
    private byte[] body = [];

    public LinkTally Tally { get; } = new(layout);

    /// <summary>Lets an agent write this step's message, if one is due.</summary>
    public void Send(int sender, IKalmanObserver observer, long step)
    {
        body = body.Length < observer.Shape.MaxMessageBytes ? new byte[observer.Shape.MaxMessageBytes] : body;
        var length = observer.WriteMessage(body);
        if (length == 0)
        {
            return;
        }

        var message = spare.TryPop(out var used) ? used : new Message(mostLinks);
        message.Fill(step, body.AsSpan(0, length));
        for (var slot = 0; slot < layout.Degree(sender); slot++)
        {
            message.Due[slot] = DueStep(layout.Reverse(layout.FirstLink(sender) + slot), step);
            message.LastDue = Math.Max(message.LastDue, message.Due[slot]);
        }

        underWay[sender - 1].Add(message);
    }

    /// <summary>Gives an agent the messages that are due, in ascending order of sender.</summary>
    public void Deliver(int receiver, IKalmanObserver observer, long step, long runningSince)
    {
        for (int link = layout.FirstLink(receiver), end = link + layout.Degree(receiver); link < end; link++)
        {
            var sender = layout.Neighbour(link);
            var slot = layout.Reverse(link) - layout.FirstLink(sender);
            foreach (var message in underWay[sender - 1])
            {
                if (message.Due[slot] == step && message.Step >= runningSince)
                {
                    observer.ReadMessage(sender, message.Step, message.Body);
                }
            }
        }
    }

    /// <summary>Forgets the messages that nobody will read after this step.</summary>
    public void Expire(long step)
    {
        foreach (var messages in underWay)
        {
            for (var index = messages.Count - 1; index >= 0; index--)
            {
                if (messages[index].LastDue <= step)
                {
                    spare.Push(messages[index]);
                    messages.RemoveAt(index);
                }
            }
        }
    }

    private long DueStep(int link, long step)
    {
        if (conditions.Absent[layout.Owner(link) - 1])
        {
            return Never;
        }

        var lag = conditions.Lag[link];
        Tally.Count(link, lag);
        return lag == Conditions.Lost ? Never : step + Math.Max(lag, layout.Spec.DelaySteps);
    }

    private sealed class Message(int links)
    {
        private byte[] bytes = [];
        private int length;

        public long Step { get; private set; }

        /// <summary>Per link of the sender, the step in which its far end reads the message.</summary>
        public long[] Due { get; } = new long[links];

        public long LastDue { get; set; }

        public ReadOnlySpan<byte> Body => bytes.AsSpan(0, length);

        public void Fill(long step, ReadOnlySpan<byte> body)
        {
            bytes = bytes.Length < body.Length ? new byte[2 * body.Length] : bytes;
            body.CopyTo(bytes);
            length = body.Length;
            Step = step;
            LastDue = Never;
        }
    }
}
