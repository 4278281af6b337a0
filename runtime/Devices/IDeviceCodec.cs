using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Devices;

/// <summary>Reads what a device's observer sends, and prepares what it is sent. Each thread needs a codec of its own.</summary>
internal interface IDeviceCodec
{
    /// <summary>A bound on every packet that the device sends.</summary>
    int MaxPacketLength { get; }

    /// <summary>Whether the device listens to every agent, as in an open fleet, and not only to its neighbours.</summary>
    bool HearsAll => false;

    /// <summary>Filled by the estimates that are read.</summary>
    StepResult Result { get; }

    /// <summary>Checks the device's own message for the other agents.</summary>
    Outcome ReadMessage(ref PacketReader packet);

    Outcome ReadEstimate(ref PacketReader packet);

    /// <summary>Checks another agent's message, and gives the packet for the device, valid until the next call.</summary>
    Outcome Forward(int sender, ReadOnlySpan<byte> message, out ReadOnlySpan<byte> packet);

    /// <summary>What the estimates so far show to be wrong now, beyond <see cref="StepResult.Status"/>.</summary>
    IEnumerable<(string Key, string? Text)> Problems() => [];
}
