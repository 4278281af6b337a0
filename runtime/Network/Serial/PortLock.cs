using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Platform;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>
/// Keeps a second reader off a port on Linux, where each would get pieces of the stream. It is an flock, which binds root too and
/// ends with its process. TIOCEXCL does neither: on a pseudo-terminal it outlives a node that was killed.
/// </summary>
internal static class PortLock
{
    private const string InUse = "the port is in use by another node or program";
    private const int ReadWrite = 0x2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int Exclusive = 2, DoNotWait = 4;
    private const int WouldBlock = 11, Busy = 16;

    /// <summary>Opens and locks a port, and changes none of its settings.</summary>
    /// <exception cref="IOException">The port is absent, busy or forbidden.</exception>
    public static SafeFileHandle Open(string path)
    {
        var descriptor = Libc.Open(path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (descriptor < 0)
        {
            throw new IOException(Marshal.GetLastPInvokeError() == Busy ? InUse : Marshal.GetLastPInvokeErrorMessage());
        }

        var file = new SafeFileHandle(descriptor, ownsHandle: true);
        if (Libc.Lock(file, Exclusive | DoNotWait) != 0 && Marshal.GetLastPInvokeError() == WouldBlock)
        {
            file.Dispose();
            throw new IOException(InUse);
        }

        return file;
    }
}
