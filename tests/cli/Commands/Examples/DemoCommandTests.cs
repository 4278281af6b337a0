using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace EmbeddedObserver.Cli.Tests.Commands.Examples;

public class DemoCommandTests
{
    [Fact]
    public void The_demo_beats_uncoupled_filters_and_leaves_design_code_and_plot()
    {
        using var folder = new TempFolder();

        var result = Eobs.Run(folder, "demo", "-o", "my demo");

        Assert.True(result.ExitCode == 0, result.ToString());
        var worst = Regex.Match(result.Output, @"position +\S+ \((\S+)\) +\S+ \((\S+)\)").Groups;
        Assert.InRange(double.Parse(worst[1].Value, CultureInfo.InvariantCulture), 0.1, 2.5);
        Assert.InRange(double.Parse(worst[2].Value, CultureInfo.InvariantCulture), 100, 1000);
        Assert.Equal(0, Eobs.Run(folder, "verify", "my demo/design.json").ExitCode);
        Assert.NotEmpty(Directory.GetFiles(folder.PathOf("my demo/code"), "*Observer*.cs"));
        Assert.True(XDocument.Load(folder.PathOf("my demo/errors.svg")).Descendants()
            .Count(element => element.Name.LocalName == "polyline") >= 10);
    }

    [Fact]
    public void The_trucks_demo_passes_on_nodes_and_leaves_its_plot_and_tracks()
    {
        Require.LongTests();
        using var folder = new TempFolder();

        var result = Eobs.Run(folder, "demo", "trucks");

        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.Contains("pass  every device answers", result.Output);
        Assert.Contains("Each truck alone", File.ReadAllText(folder.PathOf("eobs-demo/errors.svg")));
        Assert.Contains("Tracks", File.ReadAllText(folder.PathOf("eobs-demo/report.html")));
    }
}
