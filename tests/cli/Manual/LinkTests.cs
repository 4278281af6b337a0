using System.Text.RegularExpressions;

namespace EmbeddedObserver.Cli.Tests.Manual;

public sealed partial class LinkTests
{
    private static readonly string Readme = Checkout.PathOf("README.md");
    private static readonly string[] Pages = Directory.GetFiles(Checkout.PathOf("docs"), "*.md");

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file_and_a_heading()
    {
        var links =
            Pages.Append(Readme).SelectMany(page => LinksOf(page).Select(link => (page, link.File, link.Anchor))).ToList();

        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(
            Path.Exists(link.File) && (link.Anchor is "" || AnchorsOf(link.File).Contains(link.Anchor)), $"{link}"));
    }

    [Fact]
    public void The_readme_links_to_every_page() => Assert.Empty(Pages.Except(LinksOf(Readme).Select(link => link.File)));

    private static IEnumerable<(string File, string Anchor)> LinksOf(string page) =>
        from link in Link().Matches(File.ReadAllText(page))
        let file = link.Groups["file"].Value
        select (file is "" ? page : Path.GetFullPath(file, Path.GetDirectoryName(page)!), link.Groups["anchor"].Value);

    /// <summary>As GitHub forms them.</summary>
    private static IEnumerable<string> AnchorsOf(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(heading => Punctuation().Replace(heading.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-'));

    [GeneratedRegex(@"\]\((?<file>[\w./@-]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
