namespace EmbeddedObserver.Hil.Scenarios;

internal enum DeviceKind
{
    /// <summary>The generated C#, called directly.</summary>
    Memory,

    /// <summary>
    /// The runtime's node on threads of the rig's own process, reached through a port and the broker like any other.
    /// </summary>
    Node,

    /// <summary>An <c>eobs node</c> process.</summary>
    Process,

    /// <summary>The Cortex-M4 firmware in QEMU.</summary>
    Qemu,

    /// <summary>The user's hardware, which holds the firmware's conversation on a serial port.</summary>
    Serial,

    /// <summary>The user's node, which connects to the broker.</summary>
    Mqtt,
}

internal enum SensorPath
{
    Serial,
    Mqtt,
}

/// <summary>What runs one agent's observer.</summary>
internal sealed record DeviceSettings(DeviceKind Kind)
{
    public const int UsualBaud = 115_200;

    public static DeviceSettings InMemory { get; } = new(DeviceKind.Memory);

    /// <summary>How samples reach a node.</summary>
    public SensorPath Sensor { get; init; }

    /// <summary>The serial port of the user's hardware.</summary>
    public string? Port { get; init; }

    public int Baud { get; init; } = UsualBaud;

    /// <summary>An image for QEMU; null to generate and build one.</summary>
    public string? Firmware { get; init; }

    /// <summary>Whether it is the user's own, which the rig can neither start nor stop.</summary>
    public bool IsHardware => Kind is DeviceKind.Serial or DeviceKind.Mqtt;
}
