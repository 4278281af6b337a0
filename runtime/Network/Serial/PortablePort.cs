using System.IO.Ports;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>The driver for every system: System.IO.Ports with block reads, finite timeouts and no events.</summary>
internal sealed class PortablePort : ISerialPort
{
    private readonly SerialPort port = new() { ReadTimeout = ISerialPort.ReadTimeoutMilliseconds };

    public PortablePort(string path, int baud)
    {
        try
        {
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
        return Guard(() =>
        {
            port.WriteTimeout = Math.Max(timeoutMilliseconds, 20);
            port.Write(copy, 0, copy.Length);
            return true;
        });
    }

    /// <summary>Closing can hang once the device has gone, so it happens on a thread that nobody waits long for.</summary>
    public void Dispose()
    {
        var closer = new Platform.Worker("eobs close", 0, () =>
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
    }

    private static bool Guard(Func<bool> use)
    {
        try
        {
            return use();
        }
        catch (TimeoutException)
        {
            return false;
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException(failure.Message, failure);
        }
    }

    private static bool IsPortFailure(Exception failure) => failure is IOException or UnauthorizedAccessException
        or InvalidOperationException or ArgumentException or OperationCanceledException or DllNotFoundException;
}
