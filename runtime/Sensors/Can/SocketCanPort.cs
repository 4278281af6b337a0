using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Platform;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>A Linux CAN interface, such as can0. It has no baud rate to limit it, so it states one beyond any bus's.</summary>
internal sealed record SocketCanAddress(string Interface) : SerialAddress(Interface, Baud: 20_000_000)
{
    public override ISerialPort Open() => SocketCanPort.Open(Interface);
}

/// <summary>
/// A raw CAN socket that reads and writes the lines of <see cref="Slcan"/>, so that reopening, parsing and recording are the same
/// for both kinds of interface. The layouts and constants are those of linux/can.h and linux/can/raw.h.
/// </summary>
/// <param name="socket">Not blocking; each datagram is a can_frame or a canfd_frame.</param>
internal sealed partial class SocketCanPort(SafeFileHandle socket) : ISerialPort
{
    private const int CanFamily = 29, Raw = 3, NonBlocking = 0x800, CloseOnExec = 0x80000, CanRaw = 1;
    private const int CanRawLevel = 101, FdFrames = 5;
    private const short Readable = 1;
    private const int Interrupted = 4, TryAgain = 11, NoSuchFamily = 97, NoBufferSpace = 105;

    // Both kinds of frame have the identifier with its flags, the length in byte 4, and the data from byte 8.
    private const int LengthAt = 4, DataAt = 8;
    private const int ClassicSize = DataAt + Slcan.ClassicLength, FdSize = DataAt + CanMessage.MaxLength;
    private const uint ExtendedFlag = 0x8000_0000, RemoteOrErrorFlags = 0x6000_0000;

    private readonly object writing = new();

    /// <summary>The lines that the interface's queue, ten frames by default, has had no room for.</summary>
    private byte[] unsent = new byte[1024];
    private int unsentStart;
    private int unsentEnd;

    /// <exception cref="IOException">There is no such interface, or the system has no CAN sockets.</exception>
    public static SocketCanPort Open(string name)
    {
        if (!Libc.IsAvailable)
        {
            throw new IOException("SocketCAN needs Linux; use an slcan adapter on a serial port");
        }

        var index = IndexOfInterface(name);
        if (index == 0)
        {
            throw new IOException("no such network interface");
        }

        var descriptor = Socket(CanFamily, Raw | NonBlocking | CloseOnExec, CanRaw);
        if (descriptor < 0)
        {
            throw Marshal.GetLastPInvokeError() == NoSuchFamily ? new IOException("this kernel has no CAN sockets") : LastError();
        }

        // A kernel without CAN FD refuses the option, and gives classic frames all the same.
        var socket = new SafeFileHandle(descriptor, ownsHandle: true);
        _ = SetOption(socket, CanRawLevel, FdFrames, 1, sizeof(int));

        // sockaddr_can: the family in 16 bits and padding, the interface, then 16 bytes that raw sockets do not use.
        ReadOnlySpan<uint> address = [CanFamily, index, 0, 0, 0, 0];
        if (Bind(socket, address, sizeof(uint) * address.Length) != 0)
        {
            var failure = LastError();
            socket.Dispose();
            throw failure;
        }

        return new SocketCanPort(socket);
    }

    public int Read(byte[] buffer)
    {
        var request = new Libc.PollRequest { File = (int)socket.DangerousGetHandle(), Wanted = Readable };
        if (Libc.Poll(ref request, 1, IsDrained() ? ISerialPort.ReadTimeoutMilliseconds : 1) <= 0)
        {
            return 0;
        }

        Span<byte> frame = stackalloc byte[FdSize];
        var filled = 0;
        while (filled + Slcan.LongestLine <= buffer.Length)
        {
            var size = (int)Libc.Read(socket, frame, frame.Length);
            if (size <= 0)
            {
                var isEmpty = size < 0 && Marshal.GetLastPInvokeError() is Interrupted or TryAgain;
                return filled > 0 || isEmpty
                    ? filled
                    : throw (size == 0 ? new IOException("the interface has gone") : LastError());
            }

            var word = MemoryMarshal.Read<uint>(frame);
            var length = frame[LengthAt];
            if (size is ClassicSize or FdSize && (word & RemoteOrErrorFlags) == 0 && DataAt + length <= size &&
                Slcan.IsFrameLength(length))
            {
                var isExtended = (word & ExtendedFlag) != 0;
                var id = new CanId(word & (isExtended ? CanId.LargestExtended : CanId.LargestStandard), isExtended);
                filled += Slcan.Write(id, frame.Slice(DataAt, length), buffer.AsSpan(filled));
            }
        }

        return filled;
    }

    public bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds)
    {
        lock (writing)
        {
            if (!IsDrained())
            {
                return false;
            }

            unsent = unsent.Length >= bytes.Length ? unsent : new byte[bytes.Length];
            bytes.CopyTo(unsent);
            unsentStart = 0;
            unsentEnd = bytes.Length;
            IsDrained();
            return true;
        }
    }

    public bool IsDrained()
    {
        lock (writing)
        {
            while (unsent.AsSpan(unsentStart..unsentEnd).IndexOf((byte)'\r') is >= 0 and var length)
            {
                if (!TrySend(unsent.AsSpan(unsentStart, length)))
                {
                    return false;
                }

                unsentStart += length + 1;
            }

            return true;
        }
    }

    public void Dispose() => socket.Dispose();

    private static IOException LastError() => new(Marshal.GetLastPInvokeErrorMessage());

    private bool TrySend(ReadOnlySpan<byte> line)
    {
        Span<byte> frame = stackalloc byte[FdSize];
        frame.Clear();
        var length =
            Slcan.Read(line, out var id, frame[DataAt..]) ?? throw new ArgumentException("A line is no frame.", nameof(line));
        MemoryMarshal.Write(frame, id.Value | (id.IsExtended ? ExtendedFlag : 0));
        frame[LengthAt] = (byte)length;
        if (Libc.Write(socket, frame, length > Slcan.ClassicLength ? FdSize : ClassicSize) >= 0)
        {
            return true;
        }

        return Marshal.GetLastPInvokeError() is Interrupted or TryAgain or NoBufferSpace ? false : throw LastError();
    }

    [LibraryImport("libc", EntryPoint = "if_nametoindex", StringMarshalling = StringMarshalling.Utf8)]
    private static partial uint IndexOfInterface(string name);

    [LibraryImport("libc", EntryPoint = "socket", SetLastError = true)]
    private static partial int Socket(int family, int type, int protocol);

    [LibraryImport("libc", EntryPoint = "setsockopt")]
    private static partial int SetOption(SafeFileHandle socket, int level, int option, in int value, int size);

    [LibraryImport("libc", EntryPoint = "bind", SetLastError = true)]
    private static partial int Bind(SafeFileHandle socket, ReadOnlySpan<uint> address, int size);
}
