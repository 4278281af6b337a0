using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>Where the frames or lines of a <see cref="SerialLine"/> go. All calls come from its one reading thread.</summary>
internal interface ISerialReceiver
{
    Counters Counters { get; }

    /// <summary>The port has been opened, perhaps in the middle of a line.</summary>
    void Opened()
    {
    }

    void Receive(ReadOnlySpan<byte> piece);

    /// <summary>A read has timed out.</summary>
    void Idle()
    {
    }
}

/// <summary>
/// Keeps a serial port open for as long as it lives, reopening it when the device returns, and splits what it reads.
/// </summary>
internal sealed class SerialLine : IDisposable
{
    private const double ReopenSeconds = 0.1;

    private readonly SerialAddress address;
    private readonly StreamSplitter splitter;
    private readonly ISerialReceiver receiver;
    private readonly Worker reader;
    private readonly Wakeup pause = new();
    private readonly object writing = new();
    private readonly byte[] block = new byte[4096];
    private byte[] frame = [];
    private volatile ISerialPort? port;
    private volatile bool stopping;

    public SerialLine(SerialAddress address, StreamSplitter splitter, ISerialReceiver receiver, int realTimePriority = 0)
    {
        (this.address, this.splitter, this.receiver) = (address, splitter, receiver);
        reader = new Worker("eobs serial", realTimePriority, Run);
    }

    public SerialAddress Address => address;

    public bool IsOpen => port is not null;

    /// <summary>Why the port is not open.</summary>
    public string? Problem { get; private set; }

    /// <summary>What the reading thread has allocated since it began.</summary>
    public long AllocatedBytes { get; private set; }

    /// <summary>A device that is there is open when this returns.</summary>
    public void Start()
    {
        TryOpen();
        reader.Start();
    }

    /// <summary>Writes the whole frame or nothing.</summary>
    /// <returns>False when the port is closed or stayed busy.</returns>
    public bool WriteFrame(ReadOnlySpan<byte> packet, int timeoutMilliseconds = 0)
    {
        lock (writing)
        {
            frame = frame.Length >= Frame.MaxLength(packet.Length) ? frame : new byte[2 * Frame.MaxLength(packet.Length)];
            return Write(Frame.Encode(packet, frame), timeoutMilliseconds, onlyIfDrained: false);
        }
    }

    /// <summary>Writes all of the bytes if no earlier ones are still waiting to leave. It does not wait.</summary>
    public bool WriteIfDrained(ReadOnlySpan<byte> bytes)
    {
        lock (writing)
        {
            return Write(bytes, 0, onlyIfDrained: true);
        }
    }

    /// <summary>Asks the reading thread to end, so that many lines can end side by side.</summary>
    public void Stop()
    {
        stopping = true;
        pause.Set();
    }

    public void Dispose()
    {
        Stop();
        reader.Join();
    }

    private bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds, bool onlyIfDrained)
    {
        try
        {
            return port is { } open && (!onlyIfDrained || open.IsDrained()) && open.Write(bytes, timeoutMilliseconds);
        }
        catch (IOException)
        {
            return false;
        }
    }

    private void Run()
    {
        while (!stopping)
        {
            if (port is { } open)
            {
                ReadUntilGone(open);
            }

            if (!stopping)
            {
                pause.Wait(Monotonic.Now + ReopenSeconds);
                TryOpen();
            }
        }

        Close();
    }

    private void ReadUntilGone(ISerialPort open)
    {
        splitter.Clear();
        receiver.Opened();
        try
        {
            while (!stopping)
            {
                Split(block.AsSpan(0, open.Read(block)));
                AllocatedBytes = GC.GetAllocatedBytesForCurrentThread();
            }
        }
        catch (IOException failure)
        {
            Problem = $"{address.Path}: {failure.Message}";
            Close();
        }
    }

    private void Split(ReadOnlySpan<byte> input)
    {
        if (input.IsEmpty)
        {
            receiver.Idle();
        }

        while (splitter.Next(ref input, out var piece, out var outcome))
        {
            if (outcome == Outcome.Accepted)
            {
                receiver.Receive(piece);
            }
            else
            {
                receiver.Counters.Count(outcome);
            }
        }
    }

    private void TryOpen()
    {
        try
        {
            (port, Problem) = (address.Open(), null);
        }
        catch (IOException failure)
        {
            Problem = $"{address.Path}: {failure.Message}";
        }
    }

    private void Close()
    {
        ISerialPort? closing;
        lock (writing)
        {
            (closing, port) = (port, null);
        }

        closing?.Dispose();
    }
}
