using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>
/// The broker of a run, embedded or outside, and the rig's own connection to it, on which it hears every agent.
/// </summary>
internal sealed class RigBroker : IDisposable
{
    private readonly EmbeddedBroker? embedded;
    private bool isDown;

    public RigBroker(Scenario scenario, RigOptions options, MessageHandler handler)
    {
        var linkFault = scenario.Faults.FirstOrDefault(fault => fault.StrikesLinks);
        var changes = scenario.Members.Any(member => member.Steps != new StepWindow(0, scenario.Steps));
        Withholds = linkFault is not null || (changes && scenario.Rig.Pacing == Pacing.Lockstep);
        if (options.Broker is not null && Withholds)
        {
            var cause = linkFault is null ? "a fleet that changes in lockstep" : $"the fault '{linkFault.Label}'";
            throw new InputException(
                $"{scenario.Files[0]}: {cause} needs the embedded broker, where the rig can hold " +
                "messages back; run it without --broker");
        }

        var all = Topics.OfAll(scenario.Layout.Spec.Name);
        embedded = options.Broker is not null ? null
            : new EmbeddedBroker(options.Listen, Withholds ? topic => topic.EndsWith("/error", StringComparison.Ordinal) : null);
        Address = options.Broker?.Invoke(0) ?? BrokerOptions.Parse(embedded!.Url);
        Link = new MqttLink(
            Address, $"eobs-rig-{Guid.NewGuid():N}"[..23], [all.Status, all.Error, all.Estimate, all.Command], handler);
    }

    public BrokerOptions Address { get; }

    /// <summary>The address for another machine, which differs when the broker listens on every interface.</summary>
    public string PublicAddress => embedded is null ? Address.ToString() : $"mqtt://{embedded.EndPoint}";

    public MqttLink Link { get; }

    public bool IsEmbedded => embedded is not null;

    /// <summary>Whether neighbour messages reach nodes only through <see cref="Deliver"/>.</summary>
    public bool Withholds { get; }

    public void Deliver(Topics receiver, Topics sender, byte[] message) =>
        embedded!.Deliver(receiver.Status, sender.Error, message);

    /// <summary>Stops or restarts the embedded broker.</summary>
    /// <returns>Whether that is a change.</returns>
    public bool SetDown(bool down)
    {
        if (down == isDown)
        {
            return false;
        }

        isDown = down;
        (down ? (Action)embedded!.Stop : embedded!.Start)();
        return true;
    }

    public void Dispose()
    {
        Link.Dispose();
        embedded?.Dispose();
    }
}
