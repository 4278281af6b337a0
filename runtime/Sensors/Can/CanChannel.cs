namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>A signal that a user has named, and the frames that carry it.</summary>
/// <param name="Message">The signal's message.</param>
/// <param name="Signals">One, unless the name stands in several branches of a multiplexer.</param>
/// <param name="Sources">By J1939 address, whose frames of the group count; null if the whole identifier must match.</param>
internal sealed record CanChannel(CanMessage Message, CanSignal[] Signals, bool[]? Sources)
{
    /// <summary>The interface or channel that the frames must come from; null for any.</summary>
    public string? Bus { get; init; }

    /// <summary>A signal of the same frame, such as a radar track's "valid", that must not be 0; null for none.</summary>
    public CanChannel? Condition { get; init; }

    public bool IsIn(CanId id) =>
        Sources is null ? id == Message.Id : id.IsExtended && id.Group == Message.Id.Group && Sources[id.Source];

    /// <summary>Whether the <see cref="Condition"/> is met.</summary>
    public bool Holds(ReadOnlySpan<byte> data) => Condition is null || Math.Abs(Condition.Decode(data)) > 0;

    /// <summary>
    /// NaN if the frame is too short, is of another multiplexer value, fails the condition, or says "not available" under J1939.
    /// </summary>
    public double Decode(ReadOnlySpan<byte> data)
    {
        if (!Holds(data))
        {
            return double.NaN;
        }

        foreach (var signal in Signals)
        {
            if (signal.TryReadRaw(data, out var raw))
            {
                var value = signal.ValueOf(raw);
                return double.IsFinite(value) && !(Sources is not null && signal.IsJ1939Code(raw)) ? value : double.NaN;
            }
        }

        return double.NaN;
    }
}
