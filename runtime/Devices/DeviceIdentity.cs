using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Devices;

internal static class DeviceIdentity
{
    /// <summary>In words, how a device's packet shows that it runs something else; null when it does not.</summary>
    public static string? Mismatch(string path, PacketHeader header, AgentDefinition agent) =>
        header.Fingerprint != agent.Fingerprint
            ? $"{path}: the device runs another design (fingerprint {header.Fingerprint:x8}, not {agent.Fingerprint:x8})"
            : header.Agent != agent.Agent ? $"{path}: the device runs agent {header.Agent}, not {agent.Agent}" : null;
}
