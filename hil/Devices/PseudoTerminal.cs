using System.Runtime.InteropServices;
using System.Text;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Platform;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>
/// The far end of a serial cable, on Linux: whoever opens <see cref="Path"/> as a serial port reads what is written here. One
/// thread may read while another writes; dispose it after both have finished.
/// </summary>
internal sealed partial class PseudoTerminal : ISerialPort
{
    private const int ReadWrite = 0x2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const short Readable = 0x1, Writable = 0x4, HungUp = 0x10;

    private readonly SafeFileHandle master;

    private PseudoTerminal(SafeFileHandle master, string path) => (this.master, Path) = (master, path);

    public static bool IsAvailable { get; } = Probe();

    /// <summary>Such as <c>/dev/pts/3</c>.</summary>
    public string Path { get; }

    public static PseudoTerminal Open()
    {
        Span<byte> name = stackalloc byte[128];
        Span<byte> termios = stackalloc byte[256];
        var master = new SafeFileHandle(
            posix_openpt(ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec), ownsHandle: true);
        if (master.IsInvalid || grantpt(master) != 0 || unlockpt(master) != 0 || ptsname_r(master, name, (nuint)name.Length) != 0
            || tcgetattr(master, termios) != 0)
        {
            var cause = Marshal.GetLastPInvokeErrorMessage();
            master.Dispose();
            throw new IOException($"no pseudo-terminal can be opened: {cause}");
        }

        // Raw from the start, so that nothing is echoed before the port has been opened.
        cfmakeraw(termios);
        _ = tcsetattr(master, 0, termios);
        return new PseudoTerminal(master, Encoding.UTF8.GetString(name[..name.IndexOf((byte)0)]));
    }

    public bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds)
    {
        while (!bytes.IsEmpty)
        {
            var written = Libc.Write(master, bytes, bytes.Length);
            if (written <= 0 && Wait(Writable, timeoutMilliseconds) != Writable)
            {
                return false;
            }

            bytes = bytes[(int)Math.Max(written, 0)..];
        }

        return true;
    }

    public int Read(byte[] buffer)
    {
        var events = Wait(Readable, ISerialPort.ReadTimeoutMilliseconds);
        var count = (events & Readable) != 0 ? Libc.Read(master, buffer, buffer.Length) : 0;

        // While the port is closed, the hang-up ends every wait at once.
        if (count <= 0 && (events & HungUp) != 0)
        {
            Thread.Sleep(5);
        }

        return (int)Math.Max(count, 0);
    }

    public void Dispose() => master.Dispose();

    private static bool Probe()
    {
        try
        {
            using var terminal = Libc.IsAvailable ? Open() : null;
            return terminal is not null;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private short Wait(short wanted, int milliseconds)
    {
        var request = new Libc.PollRequest { File = (int)master.DangerousGetHandle(), Wanted = wanted };
        return Libc.Poll(ref request, 1, milliseconds) > 0 ? request.Happened : (short)0;
    }

    [LibraryImport("libc", SetLastError = true)]
    private static partial int posix_openpt(int flags);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int grantpt(SafeFileHandle descriptor);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int unlockpt(SafeFileHandle descriptor);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int ptsname_r(SafeFileHandle descriptor, Span<byte> name, nuint length);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int tcgetattr(SafeFileHandle descriptor, Span<byte> termios);

    [LibraryImport("libc")]
    private static partial int tcsetattr(SafeFileHandle descriptor, int when, ReadOnlySpan<byte> termios);

    [LibraryImport("libc")]
    private static partial void cfmakeraw(Span<byte> termios);
}
