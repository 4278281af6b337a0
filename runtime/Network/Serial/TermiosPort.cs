using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Platform;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>The Linux driver: poll and read on a raw terminal, with no allocation and no thread in between.</summary>
internal sealed class TermiosPort : ISerialPort
{
    private const int ReadWrite = 0x2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int GetAttributes = 0x5401, SetAttributes = 0x5402;
    private const uint EightBits = 0x30, EnableReceiver = 0x80, IgnoreModemLines = 0x800, ExtendedRate = 0x1000;
    private const short Readable = 1, Writable = 4;
    private const int Interrupted = 4, TryAgain = 11;

    // In the order of their codes: B50 is 1, and B57600 is 0x1001.
    private static readonly int[] Rates =
    [
        50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19_200, 38_400,
        57_600, 115_200, 230_400, 460_800, 500_000, 576_000, 921_600, 1_000_000, 1_152_000, 1_500_000, 2_000_000, 2_500_000,
        3_000_000, 3_500_000, 4_000_000,
    ];

    private readonly SafeFileHandle file;

    public TermiosPort(string path, int baud)
    {
        var descriptor = Libc.Open(path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        file = descriptor >= 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : throw LastError();
        if (!TryMakeRaw(baud))
        {
            file.Dispose();
            throw new IOException("not a serial port");
        }
    }

    public static bool Supports(int baud) => Rates.Contains(baud);

    public int Read(byte[] buffer)
    {
        if (!Await(Readable, ISerialPort.ReadTimeoutMilliseconds))
        {
            return 0;
        }

        var count = (int)Libc.Read(file, buffer, buffer.Length);
        return count == 0 ? throw new IOException("the device has gone") : Transferred(count);
    }

    public bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds)
    {
        var until = Monotonic.Now + timeoutMilliseconds / 1000.0;
        do
        {
            bytes = bytes[Transferred((int)Libc.Write(file, bytes, bytes.Length))..];
        }
        while (!bytes.IsEmpty && Monotonic.Now < until && Await(Writable, timeoutMilliseconds));

        return bytes.IsEmpty;
    }

    public void Dispose() => file.Dispose();

    private static int Transferred(int count) =>
        count >= 0 ? count : Marshal.GetLastPInvokeError() is Interrupted or TryAgain ? 0 : throw LastError();

    private static IOException LastError() => new(Marshal.GetLastPInvokeErrorMessage());

    private bool Await(short condition, int milliseconds)
    {
        var request = new Libc.PollRequest { File = (int)file.DangerousGetHandle(), Wanted = condition };
        return Libc.Poll(ref request, 1, milliseconds) > 0;
    }

    /// <summary>
    /// Uses the kernel's own termios, which is the same under every C library: four words of flags, then bytes.
    /// </summary>
    private unsafe bool TryMakeRaw(int baud)
    {
        const int Input = 0, Output = 1, Control = 2, Local = 3, ReadTime = 22, ReadMinimum = 23;
        var termios = stackalloc uint[16];
        if (Libc.Control(file, GetAttributes, termios) != 0)
        {
            return false;
        }

        var rate = (uint)Array.IndexOf(Rates, baud) + 1;
        termios[Input] = termios[Output] = termios[Local] = 0;
        termios[Control] = EightBits | EnableReceiver | IgnoreModemLines | (rate <= 15 ? rate : ExtendedRate | (rate - 15));
        ((byte*)termios)[ReadTime] = 0;
        ((byte*)termios)[ReadMinimum] = 1;
        return Libc.Control(file, SetAttributes, termios) == 0;
    }
}
