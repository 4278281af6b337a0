namespace EmbeddedObserver.Runtime.Network.Serial;

/// <summary>An open serial port, 8N1 and raw. One thread may read while another writes.</summary>
internal interface ISerialPort : IDisposable
{
    /// <summary>How long a read waits for its first byte.</summary>
    const int ReadTimeoutMilliseconds = 50;

    /// <returns>The number of bytes read; 0 when none came in time.</returns>
    /// <exception cref="IOException">The device has gone.</exception>
    int Read(byte[] buffer);

    /// <summary>Takes all of the bytes or none. What it has taken and not sent in time follows when there is room.</summary>
    /// <returns>False when the port stayed busy with an earlier write.</returns>
    /// <exception cref="IOException">The device has gone.</exception>
    bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds);

    /// <summary>Whether all that was written has left, as far as the driver tells. A write then does not wait.</summary>
    /// <exception cref="IOException">The device has gone.</exception>
    bool IsDrained() => true;
}
