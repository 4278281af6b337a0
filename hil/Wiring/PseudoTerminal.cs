using System.Runtime.InteropServices;
using System.Text;

namespace EmbeddedObserver.Hil.Wiring;

/// <summary>
/// The far end of a serial cable, on Linux: whoever opens <see cref="Path"/> as a serial port reads what is written here. One
/// thread may read while another writes; dispose it after both have finished.
/// </summary>
internal sealed partial class PseudoTerminal : IDisposable
{
    private const int ReadWrite = 0x2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const short Readable = 0x1, HungUp = 0x10;

    private int master;

    private PseudoTerminal(int master, string path) => (this.master, Path) = (master, path);

    public static bool IsAvailable { get; } = Probe();

    /// <summary>Such as <c>/dev/pts/3</c>.</summary>
    public string Path { get; }

    /// <summary>Whether somebody has the port open.</summary>
    public bool IsOpenedAsPort => (Wait(0) & HungUp) == 0;

    public static PseudoTerminal Open()
    {
        const int Flags = ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec;
        Span<byte> name = stackalloc byte[128];
        Span<byte> termios = stackalloc byte[256];
        var master = posix_openpt(Flags);
        if (master < 0 || grantpt(master) != 0 || unlockpt(master) != 0 || ptsname_r(master, name, (nuint)name.Length) != 0
            || tcgetattr(master, termios) != 0)
        {
            var cause = Marshal.GetLastPInvokeErrorMessage();
            _ = close(master);
            throw new IOException($"no pseudo-terminal can be opened: {cause}");
        }

        // Raw from the start, so that nothing is echoed. Once the port has been opened and closed, a hang-up shows that nobody has it.
        cfmakeraw(termios);
        _ = tcsetattr(master, 0, termios);
        _ = close(open(name, Flags));
        return new PseudoTerminal(master, Encoding.UTF8.GetString(name[..name.IndexOf((byte)0)]));
    }

    /// <summary>Never blocks. As on a real line, what the other end has no room for is lost.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        for (nint written; !bytes.IsEmpty && (written = write(master, bytes, (nuint)bytes.Length)) > 0;)
        {
            bytes = bytes[(int)written..];
        }
    }

    /// <summary>The number of bytes read; 0 when none came in time.</summary>
    public int Read(Span<byte> buffer, int milliseconds)
    {
        var events = Wait(milliseconds);
        var count = (events & Readable) != 0 ? read(master, buffer, (nuint)buffer.Length) : 0;
        if (count <= 0 && (events & HungUp) != 0)
        {
            Thread.Sleep(Math.Min(milliseconds, 5));
        }

        return (int)Math.Max(count, 0);
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref master, -1) is >= 0 and var descriptor)
        {
            _ = close(descriptor);
        }
    }

    private static bool Probe()
    {
        try
        {
            using var terminal = OperatingSystem.IsLinux() ? Open() : null;
            return terminal is not null;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private short Wait(int milliseconds)
    {
        var request = new PollRequest { Descriptor = master, Wanted = Readable };
        return poll(ref request, 1, milliseconds) > 0 ? request.Found : (short)0;
    }

    [LibraryImport("libc", SetLastError = true)]
    private static partial int posix_openpt(int flags);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int grantpt(int descriptor);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int unlockpt(int descriptor);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int ptsname_r(int descriptor, Span<byte> name, nuint length);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int tcgetattr(int descriptor, Span<byte> termios);

    [LibraryImport("libc")]
    private static partial int tcsetattr(int descriptor, int when, ReadOnlySpan<byte> termios);

    [LibraryImport("libc")]
    private static partial void cfmakeraw(Span<byte> termios);

    [LibraryImport("libc")]
    private static partial int open(ReadOnlySpan<byte> path, int flags);

    [LibraryImport("libc")]
    private static partial int close(int descriptor);

    [LibraryImport("libc")]
    private static partial nint read(int descriptor, Span<byte> buffer, nuint count);

    [LibraryImport("libc")]
    private static partial nint write(int descriptor, ReadOnlySpan<byte> buffer, nuint count);

    [LibraryImport("libc")]
    private static partial int poll(ref PollRequest request, nuint count, int milliseconds);

    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
