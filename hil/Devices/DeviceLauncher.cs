using System.Globalization;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>The parts of one device that has been started, which end in reverse order.</summary>
internal sealed class RunningDevice : IDisposable
{
    private readonly Stack<IDisposable> parts = new();

    /// <summary>Whether the rig can read its results without the broker.</summary>
    public bool IsHosted => parts.OfType<Node>().Any();

    public ChildProcess? Process => parts.OfType<ChildProcess>().FirstOrDefault();

    public SteppedDevice? Board => parts.OfType<SteppedDevice>().FirstOrDefault();

    public T Add<T>(T part)
        where T : IDisposable
    {
        parts.Push(part);
        return part;
    }

    public void Dispose()
    {
        while (parts.TryPop(out var part))
        {
            part.Dispose();
        }
    }
}

/// <summary>
/// Starts the devices of a scenario, and keeps the design file and the firmware that they need in a temporary folder.
/// </summary>
internal sealed class DeviceLauncher(Scenario scenario, CompiledDesign compiled, RigOptions options) : IDisposable
{
    /// <summary>A node paces its commands by the baud rate, which means nothing else to a pseudo-terminal.</summary>
    private const int PseudoTerminalBaud = 4_000_000;

    private readonly Lazy<DirectoryInfo> folder = new(() => Directory.CreateTempSubdirectory("eobs-rig-"));
    private readonly Dictionary<int, FirmwareImage> images = [];
    private readonly FleetCode fleet = new(scenario.Design, compiled);
    private string? designFile;

    public CompiledDesign Compiled => compiled;

    /// <summary>
    /// How long a node waits for its neighbours. In lockstep that outlasts the rig's patience, so nothing hangs on the clock.
    /// </summary>
    public double NeighbourWait => IsLockstep ? 2 * scenario.Rig.Timeout : scenario.Rig.Deadline / 2;

    private bool IsLockstep => scenario.Rig.Pacing == Pacing.Lockstep;

    private int AbsentAfter => IsLockstep ? 1_000_000 : 3;

    /// <param name="agent">From 1.</param>
    /// <param name="broker">Where the rig itself is connected.</param>
    /// <param name="sensorPort">Where it is to read its samples; null for MQTT.</param>
    /// <param name="onStep">Given each result of a node that runs in this process.</param>
    /// <param name="device">Receives each part as it starts.</param>
    public void Start(int agent, BrokerOptions broker, string? sensorPort, Action<long, StepResult> onStep, RunningDevice device)
    {
        var settings = scenario.Devices[agent - 1];
        if (settings.Kind == DeviceKind.Process)
        {
            device.Add(new ChildProcess(
            [
                .. options.EobsCommand, "node", designFile ??= WriteDesign(), "--agent", Text(agent),
                "--sensor", sensorPort is null ? "mqtt" : $"serial:{sensorPort}?baud={PseudoTerminalBaud}",
                "--clock", "sensor",
                "--deadline", Text(NeighbourWait), "--absent-after", Text(AbsentAfter),
                .. options.Broker is null ? ["--broker", broker.ToString()] : options.BrokerArguments,
            ]));
        }
        else if (settings.Kind != DeviceKind.Mqtt)
        {
            var node = new NodeOptions
            {
                Broker = options.Broker?.Invoke(agent) ?? broker,
                Clock = ClockKind.Sensor,
                Deadline = NeighbourWait,
                AbsentAfter = AbsentAfter,
                OnStep = onStep,
            };
            node = sensorPort is null ? node : node.WithFramesFrom(new SerialAddress(sensorPort, PseudoTerminalBaud));
            device.Add(CreateNode(agent, settings, device, node)).Start();
        }
    }

    public void Dispose()
    {
        if (folder.IsValueCreated)
        {
            folder.Value.Delete(recursive: true);
        }
    }

    private static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>A board has no network, so a node of the rig's is its host, as <c>eobs bridge</c> would be.</summary>
    private Node CreateNode(int agent, DeviceSettings settings, RunningDevice device, NodeOptions nodeOptions)
    {
        var code = fleet.Of(agent);
        if (settings.Kind is DeviceKind.Memory or DeviceKind.Node)
        {
            return code.CreateNode(nodeOptions);
        }

        var port = settings.Port
            ?? device.Add(EmulatedBoard.Start(Image(agent, settings), ChildProcess.Tether)).SerialPort;
        var patience = IsLockstep ? NeighbourWait : scenario.Rig.Deadline;
        return code.CreateNode(device.Add(code.OpenDevice(new SerialAddress(port, settings.Baud), patience)), nodeOptions);
    }

    private FirmwareImage Image(int agent, DeviceSettings settings)
    {
        if (settings.Firmware is { } path)
        {
            return new FirmwareImage(path);
        }

        if (!images.TryGetValue(agent, out var image))
        {
            options.Progress?.Invoke($"building the firmware of agent {agent}");
            images[agent] = image = EmulatedBoard.Build(
                scenario.Design, agent, Path.Combine(folder.Value.FullName, $"agent{agent}"));
        }

        return image;
    }

    private string WriteDesign()
    {
        var path = Path.Combine(folder.Value.FullName, "design.json");
        scenario.Design.Save(path);
        return path;
    }
}
