using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>Reads a scenario's [[device]] tables.</summary>
internal static class DeviceReader
{
    public static string[] KeysOf(DeviceKind kind) => kind switch
    {
        DeviceKind.Node or DeviceKind.Process => ["agents", "sensor"],
        DeviceKind.Qemu => ["agents", "firmware"],
        DeviceKind.Serial or DeviceKind.Mqtt => ["agents", "port", "baud"],
        _ => ["agents"],
    };

    /// <summary>A device per agent. A table without <c>agents</c> is for all that no other table names.</summary>
    public static DeviceSettings[] Read(IEnumerable<Section> tables, ScenarioTerms terms)
    {
        var (named, ports) = (new DeviceSettings?[terms.AllAgents.Count], new HashSet<string>());
        DeviceSettings? others = null;
        foreach (var table in tables)
        {
            var device = Read(table);
            var agents = table["agents"] is null ? null : terms.Agents(table["agents"]);
            if ((table["port"] ?? table["firmware"]) is { } single && agents?.Count != 1)
            {
                throw single.Error("belongs to one agent; name it, as in agents = [3]");
            }

            if (device.Port is { } port && !ports.Add(port))
            {
                throw table.Required("port").Error("is the port of another device too");
            }

            if (agents is null)
            {
                others = others is null
                    ? device
                    : throw table.Error("device.agents is missing; only one device may stand for all the others");
            }

            foreach (var agent in agents ?? [])
            {
                named[agent - 1] = named[agent - 1] is null
                    ? device
                    : throw table.Required("agents").Error($"names agent {agent}, which has a device already");
            }
        }

        return [.. named.Select(device => device ?? others ?? DeviceSettings.InMemory)];
    }

    private static DeviceSettings Read(Section table)
    {
        var kind = ScenarioTerms.KindOf<DeviceKind>(table, "kind", null, KeysOf);
        var port = (kind == DeviceKind.Serial || table["baud"] is not null ? table.Required("port") : table["port"])?.AsText();
        return new DeviceSettings(kind)
        {
            Sensor = table["sensor"]?.AsChoice<SensorPath>()
                ?? (kind == DeviceKind.Mqtt && port is null ? SensorPath.Mqtt : SensorPath.Serial),
            Port = port,
            Baud = table["baud"]?.AsInteger(50, 12_000_000) ?? DeviceSettings.UsualBaud,
            Firmware = table["firmware"] is { } firmware ? ScenarioTerms.FileOf(firmware) : null,
        };
    }
}
