using System.Text.Json;
using EmbeddedObserver.Hil.Observers;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>One agent's place on the rig: its device, the way its samples take, and the answers that come back.</summary>
internal sealed class Station : IDisposable
{
    private readonly DeviceLauncher launcher;
    private readonly RigBroker broker;
    private readonly IAgentWire wire;
    private readonly JsonPayloads tapped;
    private RunningDevice? device;
    private SensorCable? cable;
    private volatile bool isOnline;
    private volatile bool isTapped;

    public Station(int agent, Scenario scenario, DeviceLauncher launcher, RigBroker broker, Wakeup arrived)
    {
        (Agent, Settings, this.launcher, this.broker) = (agent, scenario.Devices[agent - 1], launcher, broker);
        wire = ObserverKinds.WireFor(scenario, launcher.Compiled, agent);
        tapped = new JsonPayloads(wire.Agent);
        Topics = new Topics(wire.Agent.DesignName, agent);
        Mailbox = new Mailbox(scenario.Layout, arrived);
    }

    public int Agent { get; }

    public DeviceSettings Settings { get; }

    public Topics Topics { get; }

    public Mailbox Mailbox { get; }

    public bool IsRunning => device is not null;

    /// <summary>What its status said last.</summary>
    public bool IsOnline { get => isOnline; set => isOnline = value; }

    /// <summary>
    /// Whether results are taken straight from a node in this process, while they cannot come through the broker.
    /// </summary>
    public bool IsTapped { get => isTapped; set => isTapped = value && device is { IsHosted: true }; }

    public bool HasCable => cable is not null;

    /// <summary>False while a board is silent, since its host then answers with nothing in its place.</summary>
    public bool IsResponsive => device?.Board?.Problem is null;

    /// <summary>Why it will never answer.</summary>
    public string? Fatality => device?.Process?.Ending ?? device?.Board?.Mismatch;

    /// <summary>What may explain its silence.</summary>
    public string? Problem => device?.Board?.Problem ?? cable?.Problem ?? Mailbox.Problem;

    public override string ToString() => $"agent {Agent} ({DeviceWording.Describe(Settings)})";

    public void Start()
    {
        var running = device = new RunningDevice();
        var port = Settings is { Kind: DeviceKind.Mqtt, Port: { } path } ? new SerialAddress(path, Settings.Baud) : null;
        var isSerial =
            port is not null || (Settings.Sensor == SensorPath.Serial && PseudoTerminal.IsAvailable && !wire.NeedsBroker);
        cable = isSerial ? running.Add(SensorCable.Open(port, wire, Mailbox)) : null;
        launcher.Start(Agent, broker.Address, cable?.Path, Tap, running);
    }

    /// <summary>Whether it is online and, if it is a board, has answered a greeting.</summary>
    public bool IsReady() => (device?.Board?.Greet(0.02) ?? true) && IsOnline;

    public void Stop()
    {
        device?.Dispose();
        (device, cable) = (null, null);
    }

    public void Send(long step, World world)
    {
        wire.Load(step, world);
        var corruption = world.Conditions.Corruption[Agent - 1];
        if (corruption >= 0)
        {
            // The samples are the node's clock, so the broken frame is followed by an empty one.
            cable?.Send(wire.Packet(), corruption);
            wire.LoadEmpty(step, world.Time);
        }

        Repeat();
    }

    public void SendEmpty(long step, double time)
    {
        wire.LoadEmpty(step, time);
        Repeat();
    }

    /// <summary>Sends the last samples again. A node that has them already ignores them.</summary>
    public void Repeat()
    {
        if (cable is null)
        {
            broker.Link.Publish(Topics.Sensor, wire.Json(), waitForRoom: true);
        }

        cable?.Send(wire.Packet(), corruption: -1);
    }

    /// <inheritdoc cref="IAgentWire.EmptyMessage"/>
    public byte[] EmptyMessage(long step) => wire.EmptyMessage(step);

    public void ReadStatus(ReadOnlySpan<byte> payload)
    {
        try
        {
            var reader = new Utf8JsonReader(payload);
            using var status = JsonDocument.ParseValue(ref reader);
            IsOnline = status.RootElement.GetProperty("online").GetBoolean();
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            IsOnline = false;
        }
    }

    public void Dispose()
    {
        Stop();
        wire.Dispose();
        tapped.Dispose();
    }

    private void Tap(long step, StepResult result)
    {
        if (isTapped)
        {
            Mailbox.PutJson(tapped.Estimate(step, result), isCommand: false);
            if (result.HasCommand)
            {
                Mailbox.PutCommand(step, result.Command);
            }
        }
    }
}
