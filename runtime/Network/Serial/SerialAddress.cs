using EmbeddedObserver.Runtime.Platform;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Network.Serial;

/// <param name="Path">Such as /dev/ttyUSB0 or COM3.</param>
/// <param name="Baud">Bits per second.</param>
/// <param name="Portable">Use System.IO.Ports on Linux too.</param>
internal record SerialAddress(string Path, int Baud = 115_200, bool Portable = false)
{
    /// <summary>Ten bits a byte, and 5% for the two ends' clocks and for gaps between bytes.</summary>
    private const double BitsPerByte = 10.5;

    private static readonly int[] UsualRates = [9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600, 2_000_000];

    /// <summary>How long so many bytes keep the wire busy.</summary>
    public double SecondsFor(int bytes) => bytes * BitsPerByte / Baud;

    /// <summary>A warning when the baud rate cannot carry something in every step; otherwise null.</summary>
    /// <param name="traffic">Such as "commands".</param>
    /// <param name="bytesPerStep">In one direction.</param>
    /// <param name="sampleTime">h.</param>
    public string? Shortfall(string traffic, int bytesPerStep, double sampleTime)
    {
        var needed = Math.Ceiling(bytesPerStep * BitsPerByte / sampleTime);
        var advised = UsualRates.FirstOrDefault(rate => rate >= needed, (int)Math.Min(needed, int.MaxValue));
        return Baud >= needed
            ? null
            : Invariant($"{Path}: {Baud} baud is too slow for {traffic} of about {bytesPerStep} bytes every {sampleTime} s; ")
                + Invariant($"set baud={advised} or more, at both ends");
    }

    /// <exception cref="IOException">The port is absent, busy or forbidden.</exception>
    public virtual ISerialPort Open() =>
        Libc.IsAvailable && !Portable && TermiosPort.Supports(Baud) ? new TermiosPort(Path, Baud) : new PortablePort(Path, Baud);
}
