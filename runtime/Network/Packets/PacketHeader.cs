namespace EmbeddedObserver.Runtime.Network.Packets;

internal enum PacketKind : byte
{
    Sample = 1,
    Message = 2,
    Estimate = 3,
    Command = 4,
    Finish = 5,
    Hello = 6,
    NamedSamples = 7,
    KalmanMessage = 8,
    StepSamples = 9,
    KalmanEstimate = 10,
}

/// <summary>The 16 bytes that open every packet; see docs/wire-protocol.md.</summary>
/// <param name="Kind">What follows.</param>
/// <param name="Fingerprint">The design's.</param>
/// <param name="Agent">The agent whose data this is.</param>
/// <param name="Step">The low 32 bits of the step.</param>
/// <param name="Flag">Bit 0 of the flags, whose meaning depends on the kind.</param>
/// <param name="Width">The bytes in one value: 4 or 8.</param>
internal readonly record struct PacketHeader(
    PacketKind Kind, uint Fingerprint, int Agent, uint Step, bool Flag = false, int Width = 8)
{
    public const byte Version = 1;

    public const int Length = 16;

    public const int CrcLength = 4;

    /// <summary>In place of a time that is not known.</summary>
    public const long NoTime = long.MinValue;

    /// <summary>The longest packet, with its CRC.</summary>
    public const int MaxPacketLength = 65_535;

    /// <summary>Bits 1 to 3 of the flags: in an estimate, why it is not valid.</summary>
    public int Status { get; init; }
}
