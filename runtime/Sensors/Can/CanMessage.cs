namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>One kind of frame, as a DBC file describes it.</summary>
/// <param name="Id">Under J1939, frames of the same parameter group belong to it too.</param>
/// <param name="Name">As in the file.</param>
/// <param name="Length">In bytes.</param>
/// <param name="IsJ1939">Whether the file marks it as a J1939 parameter group.</param>
/// <param name="Signals">In the file's order.</param>
internal sealed record CanMessage(CanId Id, string Name, int Length, bool IsJ1939, IReadOnlyList<CanSignal> Signals)
{
    /// <summary>The bytes of the longest CAN FD frame.</summary>
    public const int MaxLength = 64;
}
