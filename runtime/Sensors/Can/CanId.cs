using System.Globalization;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>A frame's identifier, of 11 bits or of 29.</summary>
internal readonly record struct CanId(uint Value, bool IsExtended)
{
    public const uint LargestStandard = 0x7FF;
    public const uint LargestExtended = 0x1FFF_FFFF;

    /// <summary>The J1939 address of the sender.</summary>
    public byte Source => (byte)Value;

    /// <summary>The J1939 parameter group. Below format 240 its low byte is a destination, and no part of the group.</summary>
    public uint Group => (Value >> 16 & 0xFF) < 240 ? Value >> 8 & 0x3_FF00 : Value >> 8 & 0x3_FFFF;

    /// <summary>Whether J1939 leaves the group's meaning to each manufacturer.</summary>
    public bool IsProprietary => (Group >> 8 & 0xFF) is 0xEF or 0xFF;

    public bool IsValid => Value <= (IsExtended ? LargestExtended : LargestStandard);

    public override string ToString() => "0x" + Value.ToString(IsExtended ? "X8" : "X3", CultureInfo.InvariantCulture);
}
