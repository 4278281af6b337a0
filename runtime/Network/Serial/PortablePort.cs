using System.IO.Ports;
using EmbeddedObserver.Runtime.Platform;
using Microsoft.Win32.SafeHandles;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>The driver for every system: System.IO.Ports with block reads that time out, and no events.</summary>
internal sealed class PortablePort : ISerialPort
{
    /// <summary>A write passes through another thread, so even on a free port it takes a moment.</summary>
    private const double HandOverSeconds = 0.02;

    // Writes have no timeout, since one that times out is cut off at an unknown byte.
    private readonly SerialPort port = new() { ReadTimeout = ISerialPort.ReadTimeoutMilliseconds };

    // Windows lets no second program open a port, and on macOS System.IO.Ports keeps out all but root.
    private readonly SafeFileHandle? portLock;
    private Task lastWrite = Task.CompletedTask;
    private double lastWriteBegan;

    public PortablePort(string path, int baud)
    {
        try
        {
            portLock = Libc.IsAvailable ? PortLock.Open(path) : null;
            (port.PortName, port.BaudRate) = (path, baud);

            // Many USB boards send nothing on Windows until DTR is raised; on a pseudo-terminal, raising it throws.
            if (OperatingSystem.IsWindows())
            {
                port.DtrEnable = true;
            }

            port.Open();
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            port.Dispose();
            portLock?.Dispose();
            throw new IOException(failure.GetBaseException().Message, failure);
        }
    }

    public int Read(byte[] buffer)
    {
        try
        {
            return port.Read(buffer, 0, buffer.Length) is var count and > 0
                ? count
                : throw new IOException("the device has gone");
        }
        catch (TimeoutException)
        {
            // IsOpen stays true when the device has gone, but asking its driver fails.
            return Guard(() => port.BytesToRead >= 0 && (OperatingSystem.IsWindows() || File.Exists(port.PortName)))
                ? 0
                : throw new IOException("the device has gone");
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException(failure.Message, failure);
        }
    }

    public bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds)
    {
        var copy = bytes.ToArray();
        var until = Monotonic.Now + timeoutMilliseconds / 1000.0;
        return Guard(() =>
        {
            if (!FinishWrite(Math.Max(until, lastWriteBegan + HandOverSeconds)))
            {
                return false;
            }

            lastWriteBegan = Monotonic.Now;
            lastWrite = port.BaseStream.WriteAsync(copy, 0, copy.Length);
            FinishWrite(until);
            return true;
        });
    }

    public bool IsDrained() => Guard(() => FinishWrite(until: 0) && port.BytesToWrite == 0);

    /// <summary>Closing can hang once the device has gone, so it happens on a thread that nobody waits long for.</summary>
    public void Dispose()
    {
        var closer = new Worker("eobs close", 0, () =>
        {
            try
            {
                port.Dispose();
            }
            catch (Exception failure) when (IsPortFailure(failure))
            {
                // The port is of no further use either way.
            }
        });
        closer.Start();
        closer.Join(0.1);
        portLock?.Dispose();
    }

    private bool FinishWrite(double until)
    {
        try
        {
            return lastWrite.Wait(TimeSpan.FromSeconds(Math.Max(0, until - Monotonic.Now)));
        }
        catch (AggregateException)
        {
            lastWrite = Task.CompletedTask;
            throw;
        }
    }

    private static bool Guard(Func<bool> use)
    {
        try
        {
            return use();
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException(failure.GetBaseException().Message, failure);
        }
    }

    private static bool IsPortFailure(Exception failure) => failure is IOException or UnauthorizedAccessException
        or InvalidOperationException or ArgumentException or OperationCanceledException or DllNotFoundException
        or AggregateException;
}
