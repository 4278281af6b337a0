using EmbeddedObserver.Runtime.Network.Serial;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>An slcan adapter on a serial port. Each time the port is opened, the adapter is put on the bus anew.</summary>
internal sealed record SlcanAddress : SerialAddress
{
    private const int CommandMilliseconds = 100;

    private readonly char bitRateCode;

    /// <param name="port">The serial port.</param>
    /// <param name="bitRateCode">One of <see cref="BitRates"/>.</param>
    public SlcanAddress(SerialAddress port, char bitRateCode)
        : base(port) => this.bitRateCode = bitRateCode;

    /// <summary>The bus's bit rates, with their digits in the command S. Makers differ on what 7 stands for.</summary>
    public static (string Name, char Code)[] BitRates =>
    [
        ("10000", '0'), ("20000", '1'), ("50000", '2'), ("100000", '3'), ("125000", '4'), ("250000", '5'), ("500000", '6'),
        ("750000", '7'), ("800000", '7'), ("1000000", '8'),
    ];

    public override ISerialPort Open()
    {
        var port = base.Open();
        try
        {
            // The first return ends what an earlier program left unfinished. The rate can be set only off the bus.
            port.Write([.. "\rC\rS"u8, (byte)bitRateCode, .. "\rO\r"u8], CommandMilliseconds);
            return new Adapter(port);
        }
        catch (IOException)
        {
            port.Dispose();
            throw;
        }
    }

    /// <summary>Leaves the bus when it is closed.</summary>
    private sealed class Adapter(ISerialPort port) : ISerialPort
    {
        public int Read(byte[] buffer) => port.Read(buffer);

        public bool Write(ReadOnlySpan<byte> bytes, int timeoutMilliseconds) => port.Write(bytes, timeoutMilliseconds);

        public bool IsDrained() => port.IsDrained();

        public void Dispose()
        {
            try
            {
                port.Write("C\r"u8, 0);
            }
            catch (IOException)
            {
                // An adapter that has been unplugged is off the bus already.
            }

            port.Dispose();
        }
    }
}
