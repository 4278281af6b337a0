using System.Text.RegularExpressions;

namespace EmbeddedObserver.Cli.Tests.Manual;

/// <summary>A fenced block of a Markdown page.</summary>
/// <param name="Language">The word after the opening fence.</param>
/// <param name="Text">What stands between the fences.</param>
/// <param name="FileName">The name in the "Save this as" that leads up to it, or nothing.</param>
internal sealed partial record CodeBlock(string Language, string Text, string FileName)
{
    public static List<CodeBlock> In(string page) =>
    [
        .. Fence().Matches(File.ReadAllText(Checkout.PathOf(page)))
            .Select(
                block => new CodeBlock(block.Groups["language"].Value, block.Groups["text"].Value, block.Groups["name"].Value)),
    ];

    /// <summary>The lines, each joined with those that continue it.</summary>
    public string[] Lines =>
        Text.Replace("\\\n", "", StringComparison.Ordinal).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(@"(?:Save this as `(?<name>[^`]+)`:\n\n)?```(?<language>\w*)\n(?<text>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fence();
}
