using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Devices;

/// <summary>What a device's packet is, whichever observer it runs.</summary>
internal enum DeviceAnswer
{
    Message,
    Command,
    Estimate,
}

internal static class DeviceAnswers
{
    /// <summary>Any other kind is taken for an estimate, whose reader refuses it.</summary>
    public static DeviceAnswer Of(PacketKind kind) => kind switch
    {
        PacketKind.Message or PacketKind.KalmanMessage => DeviceAnswer.Message,
        PacketKind.Command => DeviceAnswer.Command,
        _ => DeviceAnswer.Estimate,
    };
}
