namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>An open serial port, 8N1 and raw. One thread may read while another writes.</summary>
internal interface ISerialPort : IDisposable
{
    /// <summary>How long a read waits for its first byte.</summary>
    const int ReadTimeoutMilliseconds = 50;

    /// <returns>The number of bytes read; 0 when none came in time.</returns>
    /// <exception cref="IOException">The device has gone.</exception>
    int Read(byte[] buffer);

    /// <returns>False when the bytes did not all fit into the driver's buffer in time.</returns>
    /// <exception cref="IOException">The device has gone.</exception>
    bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds);
}
