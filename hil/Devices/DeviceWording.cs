using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>Says what a device is, and how it is wired on this system.</summary>
internal static class DeviceWording
{
    public static string Describe(DeviceSettings device) => device.Kind switch
    {
        DeviceKind.Memory => "generated C# in memory",
        DeviceKind.Node => $"node over {Paths(device)}",
        DeviceKind.Process => $"eobs node process over {Paths(device)}",
        DeviceKind.Qemu => "Cortex-M4 firmware in QEMU",
        DeviceKind.Serial => $"hardware on {device.Port}",
        _ => device.Port is null ? "hardware on the broker" : $"hardware on the broker and {device.Port}",
    };

    private static string Paths(DeviceSettings device) =>
        device.Sensor == SensorPath.Serial && PseudoTerminal.IsAvailable ? "serial and MQTT" : "MQTT";
}
