using System.Text.RegularExpressions;

namespace EmbeddedObserver.Cli.Tests;

public sealed partial class LayeringTests
{
    [Theory]
    [InlineData("designer")]
    [InlineData("codegen")]
    [InlineData("runtime")]
    [InlineData("hil")]
    [InlineData("cli")]
    public void The_folders_of_a_project_use_each_other_one_way(string project)
    {
        var uses = Directory.GetDirectories(Checkout.PathOf(project)).ToDictionary(
            folder => Path.GetFileName(folder),
            folder => (from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                       from line in Using().Matches(File.ReadAllText(file))
                       where line.Groups["project"].Value.Equals(project, StringComparison.OrdinalIgnoreCase)
                       select line.Groups["folder"].Value).ToHashSet());
        Assert.Contains(uses.Values, used => used.Count > 0);

        // Take away folders that use no other that is left; a cycle stays.
        while (uses.Keys.FirstOrDefault(one => !uses[one].Any(used => used != one && uses.ContainsKey(used))) is { } leaf)
        {
            uses.Remove(leaf);
        }

        Assert.Empty(uses.Keys);
    }

    [GeneratedRegex(@"^using EmbeddedObserver\.(?<project>\w+)\.(?<folder>\w+)", RegexOptions.Multiline)]
    private static partial Regex Using();
}
