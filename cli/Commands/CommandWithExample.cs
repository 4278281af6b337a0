using System.CommandLine;

namespace EmbeddedObserver.Cli.Commands;

/// <summary>A command whose help ends with command lines to copy.</summary>
internal sealed class CommandWithExample(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples { get; } = examples;
}
