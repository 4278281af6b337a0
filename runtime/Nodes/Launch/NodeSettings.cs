using System.Net.Security;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>Flags laid over a config file, and what they mean for each agent that they name.</summary>
internal sealed class NodeSettings
{
    public const string PasswordVariable = "EOBS_PASSWORD";

    /// <summary>Each takes three threads and a socket.</summary>
    private const int MaxAgentsInProcess = 1000;

    private readonly Dictionary<NodeFlag, Setting> settings = [];
    private readonly IReadOnlyList<SensorSetting> sensors = [];

    /// <exception cref="NodeSetupException">The config file cannot be used, or a flag stands twice.</exception>
    public NodeSettings(IEnumerable<(NodeFlag Flag, string Value)> flags, int? defaultAgent = null)
    {
        var given = flags.ToLookup(flag => flag.Flag, flag => new Setting(flag.Value, flag.Flag.ToString()));
        if (given[NodeFlags.Config].FirstOrDefault() is { } path)
        {
            var config = new ConfigFile(path.AsPath());
            (settings, sensors) = (config.Settings, config.Sensors);
        }

        foreach (var values in given.Where(values => values.Key != NodeFlags.Sensor))
        {
            settings[values.Key] = values.Count() == 1 ? values.First() : throw values.First().Error("is given twice");
        }

        if (defaultAgent is not null)
        {
            settings.TryAdd(NodeFlags.Agent, new Setting("{i}", NodeFlags.Agent.ToString()).For(defaultAgent.Value));
        }

        sensors = given.Contains(NodeFlags.Sensor)
            ? [.. given[NodeFlags.Sensor].Select(source => new SensorSetting(source))]
            : sensors;
    }

    public IReadOnlyList<int> Agents()
    {
        var list = Required(NodeFlags.Agent);
        var agents = new SortedSet<int>();
        foreach (var part in list.Text.Split(','))
        {
            var ends = (part.StartsWith('-') ? [part] : part.Split('-', 2))
                .Select(end => (list with { Text = end }).AsInteger(1, 1_000_000)).ToList();
            agents.UnionWith(Enumerable.Range(
                ends[0], ends[^1] >= ends[0] ? ends[^1] - ends[0] + 1 : throw list.Error($"{part} runs backwards")));
            if (agents.Count > MaxAgentsInProcess)
            {
                throw list.Error($"one process runs at most {MaxAgentsInProcess} agents");
            }
        }

        var own = sensors.Select(sensor => sensor.Source)
            .Where(source => source.Text.StartsWith("serial:", StringComparison.Ordinal));
        return agents.Count > 1 && own.Append(settings.GetValueOrDefault(NodeFlags.Record)).FirstOrDefault(IsShared) is { } shared
            ? throw shared.Error("would be shared by several agents; put {i} in it for the agent's number")
            : [.. agents];

        static bool IsShared(Setting? path) => path?.Text.Contains("{i}", StringComparison.Ordinal) == false;
    }

    public NodeOptions OptionsFor(int agent) => new()
    {
        Broker = BrokerFor(agent),
        Sensors = sensors.Count > 0 ? [.. sensors.Select(sensor => sensor.ToOptions(agent))] : [SensorOptions.Mqtt],
        Clock = Optional(NodeFlags.Clock)?.AsChoice(("system", ClockKind.System), ("sensor", ClockKind.Sensor))
            ?? ClockKind.System,
        Deadline = Optional(NodeFlags.Deadline)?.AsNumber(0, 3600),
        DeadlinePlace = Optional(NodeFlags.Deadline)?.Place,
        AbsentAfter = Optional(NodeFlags.AbsentAfter)?.AsInteger(1, int.MaxValue) ?? NodeOptions.DefaultAbsentAfter,
        Latency = Optional(NodeFlags.Latency)?.AsNumber(0, 60),
        InputHold = Optional(NodeFlags.InputHold)?.AsNumber(0, 86_400) ?? 0,
        Spin = Optional(NodeFlags.Spin)?.AsNumber(0, 1) ?? 0,
        RealTimePriority = Optional(NodeFlags.RealTime)?.AsInteger(1, 99) ?? 0,
        RecordPath = Optional(NodeFlags.Record)?.For(agent).AsPath(),
        StatusPeriod = Optional(NodeFlags.StatusPeriod)?.AsNumber(0.01, 3600) ?? 1,
    };

    public BrokerOptions BrokerFor(int agent)
    {
        var broker = Required(NodeFlags.Broker).As(BrokerOptions.Parse);
        var (user, passwordFile) = (Of(NodeFlags.User), Of(NodeFlags.PasswordFile));
        var (authority, certificate, key) = (Of(NodeFlags.CaFile), Of(NodeFlags.CertFile), Of(NodeFlags.KeyFile));
        Refuse(broker.UseTls ? null : authority ?? certificate, "needs a broker with TLS, mqtts://HOST:PORT");
        Refuse(certificate is null ? key : null, $"needs {NodeFlags.CertFile}");
        Refuse(user is null ? passwordFile : null, $"needs {NodeFlags.User}");
        return broker with
        {
            User = user?.Text,
            Password = user is null ? null
                : passwordFile is null ? Environment.GetEnvironmentVariable(PasswordVariable)
                : passwordFile.AsFile(SmallTextFile.Read).Split('\n')[0],
            Authorities = authority?.AsFile(TlsFiles.Certificates),
            ClientCertificate = certificate is null ? null : Identity(certificate, key ?? certificate),
        };

        Setting? Of(NodeFlag flag) => Optional(flag)?.For(agent);
    }

    private static void Refuse(Setting? setting, string cause)
    {
        if (setting is not null)
        {
            throw setting.Error(cause);
        }
    }

    private static SslStreamCertificateContext Identity(Setting certificate, Setting key)
    {
        var chain = certificate.AsFile(TlsFiles.Certificates);
        return key.AsFile(path => TlsFiles.Identity(chain, path));
    }

    private Setting? Optional(NodeFlag flag) => settings.GetValueOrDefault(flag);

    private Setting Required(NodeFlag flag) => Optional(flag) ?? throw new NodeSetupException($"{flag} {flag.Value} is required");
}
