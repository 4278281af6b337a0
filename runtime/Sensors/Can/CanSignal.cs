namespace EmbeddedObserver.Runtime.Sensors.Can;

internal enum CanValueType
{
    Unsigned,
    Signed,

    /// <summary>IEEE 754, of 32 or 64 bits.</summary>
    Float,
}

/// <summary>A multiplexed signal is in a frame only while the raw value of its switch lies in one of the ranges.</summary>
internal sealed record CanMultiplex(CanSignal Switch, (ulong From, ulong To)[] Ranges);

/// <summary>A field of a frame: value = raw × factor + offset. Decoding and encoding do not allocate.</summary>
/// <param name="Name">As in the DBC file.</param>
/// <param name="StartBit">
/// Bit 0 is the lowest of the first byte. It is the field's lowest bit if little-endian, and its highest if big-endian.
/// </param>
/// <param name="Length">From 1 to 64 bits.</param>
internal sealed record CanSignal(string Name, int StartBit, int Length)
{
    public bool IsBigEndian { get; init; }

    public CanValueType Type { get; init; }

    public double Factor { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>Real files state ranges carelessly, so a value outside them is still decoded.</summary>
    public double Minimum { get; init; }

    public double Maximum { get; init; }

    public string Unit { get; init; } = "";

    public CanMultiplex? Multiplex { get; init; }

    /// <summary>The length of the shortest frame that holds the field.</summary>
    public int BytesNeeded => (FirstBit + Length + 7) / 8;

    /// <summary>The field's first bit, counted in its own byte order: in that count its bits are adjacent.</summary>
    private int FirstBit => IsBigEndian ? StartBit ^ 7 : StartBit;

    private ulong Mask => ulong.MaxValue >> (64 - Length);

    /// <summary>False if the frame is too short, or its multiplexer selects other signals.</summary>
    public bool TryReadRaw(ReadOnlySpan<byte> data, out ulong raw)
    {
        raw = 0;
        if (data.Length < BytesNeeded || !IsSelected(data))
        {
            return false;
        }

        // A field of 64 bits can touch nine bytes.
        UInt128 bits = 0;
        var bytes = data[(FirstBit / 8)..BytesNeeded];
        for (var i = 0; i < bytes.Length; i++)
        {
            bits = bits << 8 | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        }

        raw = (ulong)(bits >> BitsBelow) & Mask;
        return true;
    }

    /// <summary>NaN if the frame does not hold the signal.</summary>
    public double Decode(ReadOnlySpan<byte> data) => TryReadRaw(data, out var raw) ? ValueOf(raw) : double.NaN;

    public double ValueOf(ulong raw)
    {
        var number = Type switch
        {
            CanValueType.Unsigned => raw,
            CanValueType.Signed => (long)(raw << (64 - Length)) >> (64 - Length),
            _ => Length == 32 ? BitConverter.UInt32BitsToSingle((uint)raw) : BitConverter.UInt64BitsToDouble(raw),
        };
        return number * Factor + Offset;
    }

    /// <summary>
    /// Writes the nearest value that the field can hold, and sets its multiplexer to select it. Other bits stay as they are.
    /// </summary>
    public void Encode(double value, Span<byte> data)
    {
        // Conversions from double saturate, and make 0 of NaN.
        var number = (value - Offset) / Factor;
        var largestSigned = (long)(Mask >> 1);
        var raw = Type switch
        {
            CanValueType.Unsigned => Math.Min((ulong)Math.Round(number), Mask),
            CanValueType.Signed => (ulong)Math.Clamp((long)Math.Round(number), -largestSigned - 1, largestSigned),
            _ => Length == 32 ? BitConverter.SingleToUInt32Bits((float)number) : BitConverter.DoubleToUInt64Bits(number),
        };
        WriteRaw(raw, data);
    }

    /// <summary>Whether a raw value is one of J1939's codes for "error" and "not available", at the top of the field.</summary>
    public bool IsJ1939Code(ulong raw)
    {
        if (Type != CanValueType.Unsigned || Length < 2)
        {
            return false;
        }

        var isAtTop = Length < 8 ? raw >= Mask - 1 : raw >> (Length - 8) > 0xFA;
        var hasRange = Maximum > Minimum;
        return isAtTop && (hasRange ? ValueOf(raw) > Maximum + Math.Abs(Factor) / 2 : Length % 8 == 0);
    }

    /// <summary>The bits of the field's least significant byte that lie below it.</summary>
    private int BitsBelow => IsBigEndian ? 8 * BytesNeeded - FirstBit - Length : FirstBit % 8;

    private void WriteRaw(ulong raw, Span<byte> data)
    {
        if (Multiplex is { } multiplex && !IsSelected(data))
        {
            multiplex.Switch.WriteRaw(multiplex.Ranges[0].From, data);
        }

        var bits = (UInt128)(raw & Mask) << BitsBelow;
        var mask = (UInt128)Mask << BitsBelow;
        var bytes = data[(FirstBit / 8)..BytesNeeded];
        for (var i = 0; i < bytes.Length; i++)
        {
            ref var target = ref bytes[IsBigEndian ? bytes.Length - 1 - i : i];
            target = (byte)(target & ~(byte)(mask >> 8 * i) | (byte)(bits >> 8 * i));
        }
    }

    private bool IsSelected(ReadOnlySpan<byte> data)
    {
        if (Multiplex is null)
        {
            return true;
        }

        if (!Multiplex.Switch.TryReadRaw(data, out var selector))
        {
            return false;
        }

        foreach (var (from, to) in Multiplex.Ranges)
        {
            if (selector >= from && selector <= to)
            {
                return true;
            }
        }

        return false;
    }
}
