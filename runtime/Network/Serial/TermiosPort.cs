using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Platform;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>The Linux driver: poll and read on a raw terminal, with no allocation and no thread in between.</summary>
internal sealed class TermiosPort : ISerialPort
{
    private const int GetAttributes = 0x5401, SetAttributes = 0x5402, CountUnsent = 0x5411;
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
    private readonly object writing = new();

    // What is left of a write that the driver had no room for.
    private byte[] rest = new byte[1024];
    private int restStart;
    private int restEnd;

    public TermiosPort(string path, int baud)
    {
        file = PortLock.Open(path);
        if (!TryMakeRaw(baud))
        {
            file.Dispose();
            throw new IOException("not a serial port");
        }
    }

    public static bool Supports(int baud) => Rates.Contains(baud);

    public int Read(byte[] buffer)
    {
        // The reader comes by often, so it finishes a write that no other follows. It never waits for the writer.
        if (restStart < restEnd && Monitor.TryEnter(writing))
        {
            try
            {
                FinishWrite(until: 0);
            }
            finally
            {
                Monitor.Exit(writing);
            }
        }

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
        lock (writing)
        {
            if (!FinishWrite(until))
            {
                return false;
            }

            var left = bytes[WriteUntil(bytes, until)..];
            rest = rest.Length >= left.Length ? rest : new byte[left.Length];
            left.CopyTo(rest);
            restStart = 0;
            restEnd = left.Length;
            return true;
        }
    }

    public unsafe bool IsDrained()
    {
        lock (writing)
        {
            var unsent = 0;
            return FinishWrite(until: 0) && (Libc.Control(file, CountUnsent, &unsent) != 0 || unsent == 0);
        }
    }

    public void Dispose() => file.Dispose();

    private static int Transferred(int count) =>
        count >= 0 ? count : Marshal.GetLastPInvokeError() is Interrupted or TryAgain ? 0 : throw LastError();

    private static IOException LastError() => new(Marshal.GetLastPInvokeErrorMessage());

    private bool FinishWrite(double until)
    {
        restStart += WriteUntil(rest.AsSpan(restStart..restEnd), until);
        return restStart == restEnd;
    }

    /// <returns>How many of the bytes the driver took.</returns>
    private int WriteUntil(ReadOnlySpan<byte> bytes, double until)
    {
        var done = 0;
        while (done < bytes.Length)
        {
            done += Transferred((int)Libc.Write(file, bytes[done..], bytes.Length - done));
            var secondsLeft = done < bytes.Length ? until - Monotonic.Now : 0;
            if (secondsLeft <= 0)
            {
                break;
            }

            Await(Writable, (int)Math.Ceiling(1000 * secondsLeft));
        }

        return done;
    }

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
