using System.Net;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Hil;

/// <summary>What a run takes from the place where it runs, and not from its scenario.</summary>
internal sealed record RigOptions
{
    /// <summary>The number of runs, with seeds that count up from the scenario's.</summary>
    public int Runs { get; init; } = 1;

    /// <summary>An outside broker, with the login of an agent or, for 0, of the rig itself; null for an embedded one.</summary>
    public Func<int, BrokerOptions>? Broker { get; init; }

    /// <summary>The flags that give an <c>eobs node</c> process the outside broker's address, login and certificates.</summary>
    public IReadOnlyList<string> BrokerArguments { get; init; } = [];

    /// <summary>Where the embedded broker listens; null for a free port on loopback.</summary>
    public IPEndPoint? Listen { get; init; }

    /// <summary>The program, and its first arguments, that runs <c>eobs</c> for a device of the kind process.</summary>
    public IReadOnlyList<string> EobsCommand { get; init; } = ["eobs"];

    /// <summary>Told what the rig is doing, a few times a second at most.</summary>
    public Action<string>? Progress { get; init; }

    /// <summary>Told what the user must know or do, such as where to connect their hardware.</summary>
    public Action<string>? Notice { get; init; }
}
