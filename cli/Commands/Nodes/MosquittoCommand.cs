using System.CommandLine;
using System.Net;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Cli.Commands.Nodes;

internal static class MosquittoCommand
{
    /// <summary>Each takes two password files.</summary>
    private const int MaxAgents = 10_000;

    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design file, or a spec." };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The folder to write to.",
            HelpName = "DIR",
            Required = true,
        };
        var listen = new Option<string>("--listen")
        {
            Description = "The address to listen on; 0.0.0.0 for all.",
            HelpName = "ADDRESS",
            DefaultValueFactory = _ => "127.0.0.1",
        };
        var port = new Option<int?>("--port") { Description = "Default: 1883, or 8883 with TLS." };
        var certificate = new Option<string>("--cert-file")
        {
            Description = "The broker's certificate (PEM), for TLS.",
            HelpName = "FILE",
        };
        var key = new Option<string>("--key-file") { Description = "The broker's private key (PEM).", HelpName = "FILE" };
        var clients = new Option<string>("--client-ca-file")
        {
            Description =
                "Log clients in by certificates of this authority, whose common name is the user, instead of by password.",
            HelpName = "FILE",
        };
        var agents = new Option<int?>("--agents")
        {
            Description = "In an open fleet, write logins for agents 1 to N, so that more can join. Default: the spec's agents.",
            HelpName = "N",
        };
        var command = new CommandWithExample(
            "mosquitto",
            "Write a Mosquitto config, access list and logins, with which each agent may publish only its own topics.",
            "eobs mosquitto design.json -o broker",
            "eobs mosquitto design.json -o broker --listen 0.0.0.0 --cert-file broker.crt --key-file broker.key")
        { design, output, listen, port, certificate, key, clients, agents };
        command.SetAction(parsed =>
        {
            var authority = Existing(parsed.GetValue(clients));
            var tls = (Existing(parsed.GetValue(certificate)), Existing(parsed.GetValue(key)), authority) switch
            {
                (null, null, null) => default((string, string)?),
                ({ } certificatePath, { } keyPath, _) => (certificatePath, keyPath),
                _ => throw new InputException("TLS needs both --cert-file and --key-file"),
            };
            var setup = Setup(parsed.GetRequiredValue(design), parsed.GetRequiredValue(listen),
                parsed.GetValue(port) ?? (tls is null ? 1883 : 8883), parsed.GetValue(agents));
            return Run(setup with { Tls = tls, ClientAuthority = authority }, parsed.GetRequiredValue(output));
        });
        return command;
    }

    private static string? Existing(string? path)
    {
        if (path is not null)
        {
            InputFile.Open(path).Dispose();
        }

        return path is null ? null : MosquittoFolder.ConfigPath(path);
    }

    private static MosquittoSetup Setup(string path, string address, int port, int? logins)
    {
        if (!IPAddress.TryParse(address, out var parsed) || port is < 1 or > 65_535)
        {
            throw new InputException(
                $"--listen and --port need an IP address and a port from 1 to 65535, not '{address}' and {port}");
        }

        var spec = ObserverDesign.Load(path).Fleet;
        var isOpen = spec is KalmanSpec { IsOpen: true };
        if (logins is not null && !isOpen)
        {
            throw new InputException($"--agents is for an open fleet; {path} has a fixed one of {spec.Graph.Agents}");
        }

        var count = logins ?? spec.Graph.Agents;
        if (count is < 1 or > MaxAgents)
        {
            throw new InputException($"{path}: logins are written for 1 to {MaxAgents} agents, not for {count}");
        }

        var heard = Enumerable.Range(1, count).Select(agent => isOpen ? []
            : spec is KalmanSpec kalman ? [.. kalman.Window(agent).Skip(1)]
            : spec.Graph.Neighbours(agent));
        return new MosquittoSetup(spec.Name, [.. heard], parsed.ToString(), port) { IsOpen = isOpen };
    }

    private static int Run(MosquittoSetup setup, string output)
    {
        var folder = new MosquittoFolder(output);
        folder.Write(setup);
        var isLocal = IPAddress.IsLoopback(IPAddress.Parse(setup.Address));
        if (!isLocal && setup.Tls is null)
        {
            NodeFlagOptions.Log("warning: without TLS, passwords and estimates cross the network in the clear; see --cert-file");
        }

        var user = MosquittoSetup.AgentUser(1);
        var broker = new BrokerOptions(isLocal ? setup.Address : "HOST", setup.Port, setup.Tls is not null);
        var trust = broker.UseTls ? " --ca-file CA.crt" : "";
        var login = setup.ClientAuthority is null
            ? $"--user {user} --password-file {Quoted(folder.Secret(user))}"
            : $"--cert-file {user}.crt --key-file {user}.key";
        Console.WriteLine($"""
            Wrote {folder.Config} for {setup.Neighbours.Count} agents. Users: agentI, sensorI and {MosquittoSetup.WatchUser}.

              mosquitto -c {Quoted(folder.Config)}
              eobs node DESIGN --agent 1 --broker {broker}{trust} {login}
            """);
        if (!OperatingSystem.IsWindows())
        {
            var files = setup.ClientAuthority is null ? "acl and passwords" : "acl";
            Console.WriteLine(folder.Owner is { } owner
                ? $"\nOnly the user {owner.Name}, whom Mosquitto becomes when root starts it, may read {files}."
                : $"\nOnly you may read {files}. If root is to start Mosquitto, run 'chown mosquitto:' on {files} first.");
        }

        return ExitCode.Done;

        static string Quoted(string path) => path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;
    }
}
