using System.Text.RegularExpressions;

namespace EmbeddedObserver.Cli.Tests.Commands;

public class HelpTests
{
    [Fact]
    public void Every_command_has_help_with_an_example()
    {
        using var folder = new TempFolder();
        var commands = Regex.Matches(
            Eobs.Run(folder).Output.Split("Commands:")[1].Split("Examples:")[0], @"^  (\w+)", RegexOptions.Multiline)
            .Select(match => match.Groups[1].Value).ToList();

        Assert.Superset(
            new HashSet<string>(["demo", "init", "design", "verify", "codegen", "node", "replay", "hil", "bridge", "watch"]),
            commands.ToHashSet());
        Assert.All(
            commands, command => Assert.Matches($@"Examples:\s+eobs {command}\b", Eobs.Run(folder, command, "--help").Output));
    }

    [Fact]
    public void The_version_is_that_of_the_packages()
    {
        using var folder = new TempFolder();
        var version =
            Regex.Match(File.ReadAllText(Checkout.PathOf("Directory.Build.props")), "<Version>(.+)</Version>").Groups[1].Value;

        Assert.Equal(version, Eobs.Run(folder, "--version").Output.Trim());
    }
}
