using System.Runtime.InteropServices;

namespace EmbeddedObserver.Runtime.Platform;

/// <summary>A thread of a node's own. It never keeps the process alive, and the thread pool's load does not hold it up.</summary>
internal sealed class Worker
{
    private const int SetTimerSlack = 29, FirstInFirstOut = 1;

    private readonly Thread thread;

    /// <param name="name">What a debugger or <c>top -H</c> shows.</param>
    /// <param name="realTimePriority">1 to 99, or 0 for ordinary scheduling.</param>
    /// <param name="body">What the thread does.</param>
    public Worker(string name, int realTimePriority, Action body) => thread = new Thread(
        () =>
        {
            Prepare(realTimePriority);
            body();
        },
        maxStackSize: 512 << 10)
    { Name = name, IsBackground = true };

    /// <summary>Why the priority was refused, if it was.</summary>
    public string? Problem { get; private set; }

    public void Start() => thread.Start();

    /// <summary>Gives the thread a moment to end. One that is stuck in a driver or on a disk is left behind.</summary>
    public void Join(double seconds = 0.2)
    {
        if (thread.IsAlive)
        {
            thread.Join(TimeSpan.FromSeconds(seconds));
        }
    }

    private void Prepare(int priority)
    {
        if (!Libc.IsAvailable)
        {
            thread.Priority = priority > 0 ? ThreadPriority.Highest : ThreadPriority.Normal;
            return;
        }

        // By default Linux may end every sleep 50 µs late.
        _ = Libc.SetProcessOption(SetTimerSlack, 1, 0, 0, 0);
        if (priority > 0 && Libc.SetScheduling(Libc.CurrentThread(), FirstInFirstOut, priority) is var error and not 0)
        {
            Problem =
                $"real-time priority was refused ({Marshal.GetPInvokeErrorMessage(error)}); it needs CAP_SYS_NICE or LimitRTPRIO";
        }
    }
}
