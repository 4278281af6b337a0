using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <param name="Path">Such as /dev/ttyUSB0 or COM3.</param>
/// <param name="Baud">Bits per second.</param>
/// <param name="Portable">Use System.IO.Ports on Linux too.</param>
internal sealed record SerialAddress(string Path, int Baud = 115_200, bool Portable = false)
{
    /// <exception cref="IOException">The port is absent, busy or forbidden.</exception>
    public ISerialPort Open() =>
        Libc.IsAvailable && !Portable && TermiosPort.Supports(Baud) ? new TermiosPort(Path, Baud) : new PortablePort(Path, Baud);
}
