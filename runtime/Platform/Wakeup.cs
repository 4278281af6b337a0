using System.Runtime.InteropServices;

namespace EmbeddedObserver.Runtime.Platform;

/// <summary>
/// An auto-reset event for one waiting thread. The events of .NET time out in whole milliseconds, which is a whole step at 1 kHz,
/// so on Linux this is a futex. A wait may end early; the caller checks its condition again.
/// </summary>
internal sealed unsafe class Wakeup
{
    private const int Idle = 0, Signalled = 1, Sleeping = 2;
    private const int FutexWaitPrivate = 128, FutexWakePrivate = 129;

    private static readonly int Futex = RuntimeInformation.ProcessArchitecture switch
    {
        Architecture.X64 => 202,
        Architecture.Arm64 => 98,
        _ => 240,
    };

    private readonly int[] state = GC.AllocateArray<int>(1, pinned: true);

    private nint Address => Marshal.UnsafeAddrOfPinnedArrayElement(state, 0);

    public void Set()
    {
        if (Interlocked.Exchange(ref state[0], Signalled) != Sleeping)
        {
            return;
        }

        if (Libc.IsAvailable)
        {
            Libc.Syscall(Futex, Address, FutexWakePrivate, 1, 0);
            return;
        }

        lock (state)
        {
            Monitor.Pulse(state);
        }
    }

    /// <param name="until">A time of <see cref="Monotonic"/>.</param>
    /// <param name="spin">For how many seconds before that time the thread spins and does not sleep.</param>
    public void Wait(double until, double spin = 0)
    {
        var seconds = Math.Min(until - spin - Monotonic.Now, 60);
        if (seconds <= 0)
        {
            while (Volatile.Read(ref state[0]) == Idle && Monotonic.Now < until)
            {
                Thread.SpinWait(4);
            }
        }
        else if (Interlocked.CompareExchange(ref state[0], Sleeping, Idle) == Idle)
        {
            Sleep(seconds);
        }

        Interlocked.Exchange(ref state[0], Idle);
    }

    private void Sleep(double seconds)
    {
        if (Libc.IsAvailable)
        {
            var timeout = stackalloc nint[] { (nint)seconds, (nint)(seconds % 1 * 1e9) };
            Libc.Syscall(Futex, Address, FutexWaitPrivate, Sleeping, (nint)timeout);
            return;
        }

        lock (state)
        {
            if (Volatile.Read(ref state[0]) == Sleeping)
            {
                Monitor.Wait(state, (int)Math.Ceiling(seconds * 1000));
            }
        }
    }
}
