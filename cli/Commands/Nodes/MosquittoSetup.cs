using System.Security.Cryptography;
using System.Text;
using EmbeddedObserver.Runtime.Network.Mqtt;
using static System.FormattableString;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>
/// The text of the files that make Mosquitto 2 serve one fleet, in which each agent may publish only its own topics.
/// </summary>
/// <param name="DesignName">As in the topics.</param>
/// <param name="Neighbours">Those whose messages agent 1, 2 and so on may read.</param>
/// <param name="Address">To listen on.</param>
/// <param name="Port">To listen on.</param>
internal sealed record MosquittoSetup(string DesignName, IReadOnlyList<IReadOnlyList<int>> Neighbours, string Address, int Port)
{
    /// <summary>Opens each file, and tells it from one that the user wrote.</summary>
    public const string Mark = "# Written by eobs mosquitto";

    public const string WatchUser = "watch";

    /// <summary>In an open fleet every agent may read the messages of all.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The broker's own certificate and key; null for no TLS.</summary>
    public (string Certificate, string Key)? Tls { get; init; }

    /// <summary>
    /// With it, clients log in by a certificate of this authority whose common name is the user, and not by password.
    /// </summary>
    public string? ClientAuthority { get; init; }

    public IEnumerable<string> Users =>
        Enumerable.Range(1, Neighbours.Count).SelectMany(agent => new[] { AgentUser(agent), SensorUser(agent) })
            .Append(WatchUser);

    public static string AgentUser(int agent) => Invariant($"agent{agent}");

    public static string NewPassword() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>In the form that mosquitto_passwd writes: PBKDF2 with SHA-512, 101 rounds and 12 bytes of salt.</summary>
    public string Passwords(Func<string, string> passwordOf) => Lines(Users.Select(user =>
    {
        var salt = RandomNumberGenerator.GetBytes(12);
        var hash = Rfc2898DeriveBytes.Pbkdf2(Encoding.UTF8.GetBytes(passwordOf(user)), salt, 101, HashAlgorithmName.SHA512, 64);
        return $"{user}:$7$101${Convert.ToBase64String(salt)}${Convert.ToBase64String(hash)}";
    }));

    public string Config(string aclPath, string passwordPath) => Lines(
    [
        "",
        Invariant($"listener {Port} {Address}"),
        .. Tls is var (certificate, key) ? new[] { $"certfile {certificate}", $"keyfile {key}" } : [],
        .. ClientAuthority is null
            ? new[] { $"password_file {passwordPath}" }
            : [$"cafile {ClientAuthority}", "require_certificate true", "use_identity_as_username true"],
        "allow_anonymous false",
        $"acl_file {aclPath}",
        "",
        "# Without this, small messages in quick succession stall for tens of milliseconds.",
        "set_tcp_nodelay true",
        "",
        "# Nothing here is worth keeping over a restart, and no packet of a fleet's is longer.",
        "persistence false",
        "max_packet_size 1048576",
    ]);

    public string AccessList() => Lines(
    [
        .. Neighbours.Index().SelectMany(each => Rights(each.Index + 1, each.Item)),
        "",
        $"user {WatchUser}",
        $"topic read eobs/{DesignName}/#",
    ]);

    private static string SensorUser(int agent) => Invariant($"sensor{agent}");

    private IEnumerable<string> Rights(int agent, IReadOnlyList<int> neighbours) =>
    [
        "",
        $"user {AgentUser(agent)}",
        Invariant($"topic readwrite eobs/{DesignName}/{agent}/#"),
        .. neighbours.Select(neighbour => $"topic read {new Topics(DesignName, neighbour).Error}"),
        .. IsOpen ? new[] { $"topic read {Topics.OfAll(DesignName).Error}" } : [],
        "",
        $"user {SensorUser(agent)}",
        $"topic write {new Topics(DesignName, agent).Sensor}/#",
        $"topic read {new Topics(DesignName, agent).Estimate}",
        $"topic read {new Topics(DesignName, agent).Command}",
    ];

    private string Lines(IEnumerable<string> lines) =>
        $"{Mark} for {DesignName}. Running it again replaces this file.\n{string.Join('\n', lines)}\n";
}
