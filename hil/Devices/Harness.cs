using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Platform;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>A device has fallen silent or ended, and the run cannot go on.</summary>
internal sealed class SilentDeviceException(string message) : Exception(message);

/// <summary>
/// The broker and the stations of one run: it brings them up, switches them as the faults say, and takes them down.
/// </summary>
internal sealed class Harness : IDisposable
{
    /// <summary>Each device takes several threads and a port.</summary>
    public const int MaxDevices = 256;

    /// <summary>How often, in seconds, a wait looks at what cannot wake it: a process's end, a cancellation.</summary>
    private const double PollInterval = 0.05;

    /// <summary>The seconds for which the rig waits for its own connection, whatever the scenario allows a device.</summary>
    private const double OwnPatience = 30;

    /// <summary>The seconds in which a broker hands over the statuses that it has retained.</summary>
    private const double RetainedWait = 1;

    private readonly Scenario scenario;
    private readonly RigOptions options;
    private readonly CancellationToken cancellation;

    public Harness(Scenario scenario, DeviceLauncher launcher, RigOptions options, CancellationToken cancellation)
    {
        // A node of an open fleet waits for half as many before it has heard them.
        var most = scenario.Layout.IsOpen ? MaxDevices / 2 : MaxDevices;
        if (scenario.Layout.Agents > most)
        {
            throw new InputException(
                $"{scenario.Files[0]}: the limit is {most} agents on devices; run this larger fleet in memory");
        }

        (this.scenario, this.options, this.cancellation) = (scenario, options, cancellation);
        Broker = new RigBroker(scenario, options, Receive);
        Stations = [.. Enumerable.Range(1, scenario.Layout.Agents)
            .Select(agent => new Station(agent, scenario, launcher, Broker, Arrived))];
        Relay = new NeighbourRelay(scenario, Broker, Stations);
    }

    public RigBroker Broker { get; }

    public Station[] Stations { get; }

    public NeighbourRelay Relay { get; }

    /// <summary>Set by whatever comes from a device.</summary>
    public Wakeup Arrived { get; } = new();

    /// <summary>Each program that the rig starts has much to load and compile, and they all share the processors.</summary>
    public double StartTimeout =>
        scenario.Rig.Timeout + 30 * scenario.Devices.Count(device => device.Kind is DeviceKind.Process or DeviceKind.Qemu);

    /// <summary>Connects to the broker, starts every device and waits until all are online.</summary>
    public void Start()
    {
        Broker.Link.Start();
        if (!Await(() => Broker.Link.IsConnected || Broker.Link.Problem is not null, OwnPatience)
            || !Broker.Link.IsConnected)
        {
            throw new InputException(
                $"cannot connect to {Broker.Link.Problem ?? $"{Broker.Address}: the broker does not answer"}");
        }

        if (!Broker.IsEmbedded)
        {
            RefuseLiveFleet();
        }

        foreach (var station in Stations.Where(station => scenario.Members[station.Agent - 1].Steps.First == 0))
        {
            cancellation.ThrowIfCancellationRequested();
            station.Start();
            if (station.Settings.Kind == DeviceKind.Mqtt)
            {
                options.Notice?.Invoke(
                    $"waiting up to {Show(StartTimeout)} s for agent {station.Agent} at {Broker.PublicAddress}");
            }
        }

        options.Progress?.Invoke("waiting for the devices");
        AwaitReady("come online");
    }

    /// <summary>Stops and starts the broker and the nodes for a step.</summary>
    /// <returns>Whether anything has been started.</returns>
    public bool Switch(Conditions conditions)
    {
        var started = false;
        if (Broker.SetDown(conditions.BrokerDown))
        {
            // A status that was on its way when the broker stopped must not count for the new one.
            Await(() => !conditions.BrokerDown || !Broker.Link.IsConnected, OwnPatience);
            Array.ForEach(conditions.BrokerDown ? Stations : [], station => station.IsOnline = false);
            started = !conditions.BrokerDown;
        }

        foreach (var station in Stations)
        {
            if (station.IsRunning && conditions.Down[station.Agent - 1])
            {
                station.Stop();
                Await(() => !station.IsOnline, scenario.Rig.Timeout);
            }
            else if (!station.IsRunning && !conditions.Down[station.Agent - 1])
            {
                station.Start();
                started = true;
            }
        }

        return started;
    }

    public void AwaitReady(string what)
    {
        Station[] Unready() => Array.FindAll(Stations, station => station.IsRunning && !station.IsReady());
        if (!Await(() => Broker.Link.IsConnected && Unready() is [], StartTimeout))
        {
            throw Silence(Unready(), $"did not {what} within {Show(StartTimeout)} s");
        }
    }

    /// <summary>Waits for at most so many seconds, and fails at once when a device has ended.</summary>
    public bool Await(Func<bool> condition, double seconds)
    {
        var (until, check) = (Monotonic.Now + seconds, Monotonic.Now + PollInterval);
        while (!condition())
        {
            if (Monotonic.Now >= Math.Min(check, until))
            {
                CheckAlive();
                check = Monotonic.Now + PollInterval;
                if (Monotonic.Now >= until)
                {
                    return condition();
                }
            }

            Arrived.Wait(Math.Min(check, until));
        }

        return true;
    }

    public SilentDeviceException Silence(IReadOnlyList<Station> silent, string what)
    {
        var who = silent is []
            ? "the broker"
            : string.Join(", ", silent.Take(5)) + (silent.Count > 5 ? $" and {silent.Count - 5} more" : "");
        var cause = Broker.Link.Problem
            ?? silent.Select(station => station.Problem).FirstOrDefault(problem => problem is not null);
        return new SilentDeviceException($"{who} {what}{(cause is null ? "" : $": {cause}")}");
    }

    public void Dispose()
    {
        // Each takes a moment to notice, so they end side by side.
        var endings = Stations.Select(station => new Thread(station.Dispose)).ToList();
        endings.ForEach(ending => ending.Start());
        endings.ForEach(ending => ending.Join());
        Broker.Dispose();
    }

    private void CheckAlive()
    {
        cancellation.ThrowIfCancellationRequested();
        if (Array.Find(Stations, station => station.Fatality is not null) is { } ended)
        {
            // Ctrl-C reaches the children too, and may reach them first.
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(0.2));
            cancellation.ThrowIfCancellationRequested();
            throw new SilentDeviceException($"{ended}: {ended.Fatality}");
        }
    }

    /// <summary>
    /// The rig's nodes would take the place of running ones of the same name, and feed their neighbours simulated data.
    /// </summary>
    private void RefuseLiveFleet()
    {
        bool IsLive(Station station) => station.IsOnline && station.Settings.Kind != DeviceKind.Mqtt;
        if (Await(() => Stations.Any(IsLive), RetainedWait) && Array.Find(Stations, IsLive) is { } live)
        {
            throw new InputException(
                $"agent {live.Agent} of {scenario.Layout.Spec.Name} is already online at {Broker.Address}; stop it, " +
                "give the design another name, or make it a device of the kind mqtt");
        }
    }

    private void Receive(string topic, ReadOnlySpan<byte> payload, bool retained)
    {
        if (Stations.ElementAtOrDefault(Topics.AgentOf(topic) - 1) is not { } station)
        {
            return;
        }

        if (topic == station.Topics.Status)
        {
            station.ReadStatus(payload);
            Arrived.Set();
        }
        else if (topic == station.Topics.Error)
        {
            Relay.Receive(station.Agent, payload);
        }
        else if (!retained && (topic == station.Topics.Estimate || !station.HasCable))
        {
            station.Mailbox.PutJson(payload, isCommand: topic == station.Topics.Command);
        }
    }
}
