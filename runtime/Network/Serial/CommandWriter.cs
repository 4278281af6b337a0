using EmbeddedObserver.Runtime.Platform;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>
/// Writes commands to a line without waiting and without building a queue: while the line is busy, a newer command replaces the
/// one that waits. Adapters and pseudo-terminals hide what they hold, so the time on the wire is also reckoned from the baud
/// rate.
/// </summary>
internal sealed class CommandWriter : IDisposable
{
    private const double PollSeconds = 0.001;

    /// <summary>A command that has waited so long is not sent at all.</summary>
    private const double ExpirySeconds = 0.5;

    /// <summary>So many skips, each within a few seconds of the last, are a problem.</summary>
    private const int SkipsToReport = 10;

    private const double ReportSeconds = 3;

    private readonly SerialLine line;
    private readonly double sampleTime;
    private readonly bool isLockstep;
    private readonly object turn = new();
    private readonly Wakeup work = new();
    private readonly Worker thread;
    private readonly byte[] waiting = new byte[16 << 10];
    private int waitingLength;
    private int waitingCount;
    private double waitingSince;
    private double wireFreeAt;
    private double lastSend = double.NaN;
    private double lastSkip = double.NegativeInfinity;
    private long recentSkips;
    private bool hasStarted;
    private volatile bool stopping;

    /// <param name="line">Where to.</param>
    /// <param name="sampleTime">h.</param>
    /// <param name="isLockstep">Steps may come faster than real time, and each then counts as h of the line's time.</param>
    /// <param name="realTimePriority">Of the thread that sends what had to wait.</param>
    public CommandWriter(SerialLine line, double sampleTime, bool isLockstep, int realTimePriority = 0)
    {
        this.line = line;
        this.sampleTime = sampleTime;
        this.isLockstep = isLockstep;
        thread = new Worker("eobs commands", realTimePriority, Run);
    }

    /// <summary>What messages call the things that it writes.</summary>
    public string Traffic { get; init; } = "commands";

    /// <summary>The commands that were never written: replaced, expired, or meant for a port that was closed.</summary>
    public long Skipped { get; private set; }

    public string? Problem => line.IsOpen && recentSkips >= SkipsToReport && Monotonic.Now - lastSkip < ReportSeconds
        ? Invariant($"{line.Address.Path}: {recentSkips} {Traffic} were skipped: the port is too slow, or nothing reads it")
        : null;

    public void Send(ReadOnlySpan<byte> command)
    {
        lock (turn)
        {
            var now = Monotonic.Now;
            if (isLockstep && now - lastSend < sampleTime)
            {
                wireFreeAt -= sampleTime - (now - lastSend);
            }

            lastSend = now;

            // In a burst that the baud rate could carry in real time, every command is wanted.
            var joinsBurst = isLockstep && line.Address.SecondsFor(command.Length) <= sampleTime
                && now - waitingSince < ExpirySeconds && waitingLength + command.Length <= waiting.Length;
            if (!joinsBurst)
            {
                SkipWaiting(now);
            }

            waitingSince = waitingCount == 0 ? now : waitingSince;
            command.CopyTo(waiting.AsSpan(waitingLength));
            waitingLength += command.Length;
            waitingCount++;
            if (TryWrite(now))
            {
                return;
            }

            // Most ports never make a command wait, and need no thread.
            if (!hasStarted)
            {
                hasStarted = true;
                thread.Start();
            }

            work.Set();
        }
    }

    public void Dispose()
    {
        stopping = true;
        work.Set();
        thread.Join();
    }

    private void Run()
    {
        while (!stopping)
        {
            bool isDone;
            lock (turn)
            {
                isDone = waitingCount == 0 || TryWrite(Monotonic.Now);
            }

            work.Wait(isDone ? double.PositiveInfinity : Monotonic.Now + PollSeconds);
        }
    }

    /// <returns>Whether nothing waits any longer.</returns>
    private bool TryWrite(double now)
    {
        if (!line.IsOpen || now - waitingSince > ExpirySeconds)
        {
            SkipWaiting(now);
            return true;
        }

        // Half a step of slack lets steps that are taken back to back through.
        if (wireFreeAt - now > sampleTime / 2 || !line.WriteIfDrained(waiting.AsSpan(0, waitingLength)))
        {
            return false;
        }

        wireFreeAt = Math.Max(wireFreeAt, now) + line.Address.SecondsFor(waitingLength);
        if (isLockstep)
        {
            wireFreeAt -= (waitingCount - 1) * sampleTime;
        }

        waitingLength = 0;
        waitingCount = 0;
        return true;
    }

    private void SkipWaiting(double now)
    {
        if (waitingCount > 0)
        {
            Skipped += waitingCount;
            recentSkips = (now - lastSkip < ReportSeconds ? recentSkips : 0) + waitingCount;
            lastSkip = now;
            waitingLength = 0;
            waitingCount = 0;
        }
    }
}
