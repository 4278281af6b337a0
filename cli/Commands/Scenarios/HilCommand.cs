using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using EmbeddedObserver.Cli.Commands.Nodes;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Commands.Scenarios;

internal sealed class HilCommand
{
    private readonly Argument<string> path = new("SCENARIO") { Description = "A scenario, in TOML or JSON." };
    private readonly Option<string?> folder =
        new("--output", "-o") { HelpName = "DIR", Description = "Write the report, JUnit XML, a summary and CSV traces here." };
    private readonly Option<int?> runs =
        new("--runs") { HelpName = "N", Description = "Run with N seeds and give percentiles; all must pass." };
    private readonly Option<int?> seed = new("--seed") { HelpName = "N", Description = "Replace the scenario's seed." };
    private readonly Option<string?> device = new("--device") { Description = "Run every agent on this kind of device." };
    private readonly Option<string?> pacing = new("--pacing") { Description = "Replace the scenario's pacing." };
    private readonly Option<string?> listen = new("--listen")
    {
        HelpName = "ADDRESS:PORT",
        Description = "Where the embedded broker listens; it asks for no login. [default: a free port on loopback]",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the summary as JSON." };

    private readonly CommandWithExample command = new(
        "hil",
        "Test a design on a simulated fleet, with faults, and judge it by a scenario's expectations.",
        "eobs hil scenarios/tunnel.toml -o results",
        "eobs hil scenarios/loss.toml --runs 200",
        "eobs hil scenarios/nominal.toml --device process --broker mqtt://localhost:1883 -o results");
    private readonly NodeFlagOptions connection;

    private HilCommand()
    {
        command.Arguments.Add(path);
        foreach (var option in new Option[] { folder, runs, seed, device, pacing, json, listen })
        {
            command.Options.Add(option);
        }

        device.AcceptOnlyFromAmong("memory", "node", "process", "qemu");
        pacing.AcceptOnlyFromAmong("lockstep", "real-time");
        connection = new NodeFlagOptions(command, NodeFlags.Connection);
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    public static Command Create() => new HilCommand().command;

    /// <summary>How to start this program again: by itself, or through the <c>dotnet</c> host.</summary>
    private static string[] Self() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, "eobs.dll")]
        : [Environment.ProcessPath!];

    private static IPEndPoint EndPointOf(string address) =>
        address.Contains(':') && IPEndPoint.TryParse(address, out var point) && point.AddressFamily == AddressFamily.InterNetwork
            ? point
            : throw new InputException($"--listen takes an IPv4 address and a port, such as 192.168.7.1:1883, not '{address}'");

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        RigResult result;
        var results = parsed.GetValue(folder);
        using (var progress = new ProgressLine("reading the scenario"))
        {
            var options = WithBroker(Options(parsed), parsed) with { Progress = progress.Report };
            var scenario = Changed(ScenarioFile.Load(parsed.GetRequiredValue(path), progress.Report), parsed);
            foreach (var note in (scenario.Plant as RecordingSettings)?.Notes ?? [])
            {
                Console.Error.WriteLine(note);
            }

            result = Rig.Run(scenario, results, options, cancellation);
            if (results is not null)
            {
                progress.Report("drawing the report");
                OutputFile.WriteText(new ResultFiles(results).Report, RunReport.Html(result.Record));
            }
        }

        if (parsed.GetValue(json))
        {
            Console.Out.Write(SummaryJson.Of(result));
        }
        else
        {
            RigText.Write(Console.Out, result, results is null ? null : new ResultFiles(results).Report);
        }

        return result.Record.Passed ? ExitCode.Done : ExitCode.No;
    }

    private RigOptions Options(ParseResult parsed) => new()
    {
        Runs = (parsed.GetValue(runs) ?? 1) is >= 1 and <= Rig.MaxRuns and var count
            ? count
            : throw new InputException($"--runs must be from 1 to the limit of {Rig.MaxRuns}"),
        Listen = parsed.GetValue(listen) is { } address ? EndPointOf(address) : null,
        EobsCommand = Self(),
        Notice = Console.Error.WriteLine,
    };

    private RigOptions WithBroker(RigOptions options, ParseResult parsed)
    {
        string[] given =
            [.. NodeFlags.Connection.Select(flag => flag.ToString()).Where(flag => parsed.GetResult(flag) is not null)];
        if (given is [])
        {
            return options;
        }

        var settings = connection.Read(parsed);
        settings.BrokerFor(0);
        string[] arguments = [.. given.SelectMany(flag => parsed.GetValue<string[]>(flag)!.Prepend(flag))];
        return options.Listen is null
            ? options with { Broker = settings.BrokerFor, BrokerArguments = arguments }
            : throw new InputException("--listen is for the embedded broker, and cannot stand beside --broker");
    }

    private Scenario Changed(Scenario scenario, ParseResult parsed)
    {
        scenario = parsed.GetValue(device) is { } kind ? scenario.On(Enum.Parse<DeviceKind>(kind, ignoreCase: true)) : scenario;
        return scenario with
        {
            Seed = (parsed.GetValue(seed) ?? scenario.Seed) is >= 0 and var number
                ? number
                : throw new InputException("--seed must not be negative"),
            Rig = parsed.GetValue(pacing) is { } pace
                ? scenario.Rig with { Pacing = pace == "lockstep" ? Pacing.Lockstep : Pacing.RealTime }
                : scenario.Rig,
        };
    }
}
