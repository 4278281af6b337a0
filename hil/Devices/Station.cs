using System.Text.Json;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.FixedGain;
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
    private readonly AgentDefinition definition;
    private readonly ObserverShape shape;
    private readonly Sample sample;
    private readonly SampleJson json;
    private readonly PacketCodec codec;
    private readonly double[] nothing;
    private RunningDevice? device;
    private SensorCable? cable;
    private volatile bool isOnline;
    private volatile bool isTapped;

    public Station(int agent, Scenario scenario, DeviceLauncher launcher, RigBroker broker, Wakeup arrived)
    {
        (Agent, Settings, this.launcher, this.broker) = (agent, scenario.Devices[agent - 1], launcher, broker);
        (definition, shape) = (launcher.Compiled.Describe(agent), launcher.Compiled.CreateObserver(agent).Shape);
        (sample, json, codec) = (new Sample(shape), new SampleJson(definition), new PacketCodec(definition, shape));
        (Topics, Mailbox) = (new Topics(definition.DesignName, agent), new Mailbox(scenario.Layout, arrived));
        nothing = new Sample(shape).Values.ToArray();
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
        var isSerial = port is not null || (Settings.Sensor == SensorPath.Serial && PseudoTerminal.IsAvailable);
        cable = isSerial ? running.Add(SensorCable.Open(port, definition, shape, Mailbox)) : null;
        launcher.Start(Agent, broker.Address, cable?.Path, Tap, running);
    }

    /// <summary>Whether it is online and, if it is a board, has answered a greeting.</summary>
    public bool IsReady() => (device?.Board?.Greet(0.02) ?? true) && IsOnline;

    public void Stop()
    {
        device?.Dispose();
        (device, cable) = (null, null);
    }

    public void Send(long step, FleetSamples samples, bool withReference, double corruption)
    {
        samples.CopyTo(sample, Agent, withReference);
        if (corruption >= 0)
        {
            // The samples are the node's clock, so the broken frame is followed by an empty one.
            cable?.Send(step, sample, corruption);
            SendEmpty(step, samples.Time);
        }
        else
        {
            Repeat(step);
        }
    }

    public void SendEmpty(long step, double time)
    {
        sample.Clear();
        sample.Time = time;
        Repeat(step);
    }

    /// <summary>Sends the last sample again. A node that has it already ignores it.</summary>
    public void Repeat(long step)
    {
        if (cable is null)
        {
            broker.Link.Publish(Topics.Sensor, json.Sensor(sample), waitForRoom: true);
        }

        cable?.Send(step, sample, corruption: -1);
    }

    /// <summary>A neighbour message in this agent's name, with every value missing.</summary>
    public byte[] EmptyMessage(long step)
    {
        ReadOnlySpan<double> Missing(int count) => nothing.AsSpan(0, count);
        return [.. codec.WriteMessage((uint)step, 0, Missing(shape.States), Missing(shape.Outputs), Missing(sample.Z.Length))];
    }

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
        json.Dispose();
    }

    private void Tap(long step, StepResult result)
    {
        if (isTapped)
        {
            Mailbox.Put(step, result.State, isCommand: false);
            if (result.HasCommand)
            {
                Mailbox.Put(step, result.Command, isCommand: true);
            }
        }
    }
}
