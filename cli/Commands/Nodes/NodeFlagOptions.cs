using System.CommandLine;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>
/// Puts the runtime's own flags on a command. The runtime reads their values, as it does in a generated node program.
/// </summary>
internal sealed class NodeFlagOptions
{
    private readonly List<(NodeFlag Flag, Option<string[]> Option)> options;

    public NodeFlagOptions(Command command, IEnumerable<NodeFlag> flags)
    {
        options = [.. flags.Select(
            flag => (flag, new Option<string[]>(flag.ToString()) { Description = flag.Help, HelpName = flag.Value }))];
        options.ForEach(each => command.Options.Add(each.Option));
    }

    public static void Log(string line) => Console.Error.WriteLine($"eobs: {line}");

    public NodeSettings Read(ParseResult parsed) =>
        new(options.SelectMany(each => (parsed.GetValue(each.Option) ?? []).Select(value => (each.Flag, value))));
}
