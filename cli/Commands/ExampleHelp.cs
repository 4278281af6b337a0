using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace EmbeddedObserver.Cli.Commands;

/// <summary>The library's help, followed by the command's examples.</summary>
internal sealed class ExampleHelp(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExampleHelp((HelpAction)help.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var status = standard.Invoke(parseResult);
        var examples = parseResult.CommandResult.Command is CommandWithExample command
            ? command.Examples
            : ["eobs demo", "eobs init platoon", "eobs design --help"];
        parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}");
        return status;
    }
}
