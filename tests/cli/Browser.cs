using System.Text.Json;
using System.Text.RegularExpressions;

namespace EmbeddedObserver.Cli.Tests;

/// <summary>A page as a browser has laid it out.</summary>
/// <param name="Text">What a reader sees.</param>
/// <param name="Headings">In their order.</param>
/// <param name="Figures">The description of each chart and drawing.</param>
/// <param name="Faults">Words that overlap or are cut off, empty charts, scripts, and anything fetched from elsewhere.</param>
internal sealed record ShownPage(string Text, string[] Headings, string[] Figures, string[] Faults);

/// <summary>Opens pages in headless Chromium.</summary>
internal static partial class Browser
{
    private const string Inspection = """
        <script>
        const all = (selector, root = document) => [...root.querySelectorAll(selector)];
        const faults = all('script').slice(0, -1).map(() => 'the page has a script');
        faults.push(...all('[src], [href]:not([href^="data:"])').map(element => `${element.tagName} refers to another file`));
        if (document.documentElement.scrollWidth > innerWidth) faults.push('the page is wider than the window');
        for (const svg of all('svg')) {
            const name = svg.getAttribute('aria-label'), frame = svg.getBoundingClientRect();
            if (/NaN|Infinity|∞/.test(svg.innerHTML)) faults.push(`${name}: holds a number that is not finite`);
            if (all('polyline, ellipse, rect', svg).length < 2) faults.push(`${name}: is empty`);
            const words = all('text', svg).map(node => ({ text: node.textContent, box: node.getBoundingClientRect(), node }));
            words.forEach(({ text, box, node }, index) => {
                const clip = svg.querySelector(node.parentNode.getAttribute('clip-path')?.slice(4, -1).concat(' rect') ?? 'none');
                const scale = frame.width / svg.viewBox.baseVal.width;
                const right = clip ? frame.left + scale * (clip.x.baseVal.value + clip.width.baseVal.value) : frame.right;
                if (box.left < frame.left - 1 || box.right > right + 1 ||
                    box.top < frame.top - 2 || box.bottom > frame.bottom + 2)
                    faults.push(`${name}: '${text}' is cut off`);
                for (const other of words.slice(0, index))
                    if (Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left) > 1 &&
                        Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top) > 3)
                        faults.push(`${name}: '${text}' overlaps '${other.text}'`);
            });
        }
        document.body.dataset.shown = encodeURIComponent(JSON.stringify({
            Text: document.body.innerText, Headings: all('h1, h2').map(heading => heading.textContent),
            Figures: all('svg').map(svg => svg.getAttribute('aria-label')), Faults: faults }));
        </script>
        """;

    /// <summary>Skips the test where Chromium is not installed.</summary>
    public static ShownPage Show(string html, int width = 1000)
    {
        var chromium = Require.Program("chromium");
        using var folder = new TempFolder();
        var page = folder.Write("page.html", html + Inspection);
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={folder.PathOf("profile")}",
            $"--window-size={width},800",

            // Chromium does not start as root with its sandbox on.
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
            "--dump-dom", new Uri(page).AbsoluteUri,
        ];
        var result = ExternalProgram.Run(chromium, arguments, seconds: 180);
        var shown = Shown().Match(result.Output);
        Assert.True(shown.Success, $"Chromium did not show the page: {result.Error}");
        return JsonSerializer.Deserialize<ShownPage>(Uri.UnescapeDataString(shown.Groups[1].Value))!;
    }

    [GeneratedRegex("<body data-shown=\"([^\"]*)\"")]
    private static partial Regex Shown();
}
