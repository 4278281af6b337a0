using EmbeddedObserver.Cli.Reports.Designs;
using EmbeddedObserver.Cli.Reports.Designs.Kalman;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Cli.Tests.Reports;

public class DesignReportTests
{
    [Fact]
    public void The_page_shows_every_part_of_a_review_and_keeps_names_as_text()
    {
        var spec = File.ReadAllText(Checkout.Example("platoon-control.toml"))
            .Replace("\"speed\"", "\"<script>v_{ü}&\"", StringComparison.Ordinal);

        var page = Browser.Show(DesignReport.Html(ObserverDesigner.Design(SpecReader.Parse(spec))));

        Assert.Empty(page.Faults);
        Assert.Equal(
            ["Certificate", "Closed loop", "Graph", "Cost", "Predicted standard deviation of the error",
                "Poles against λ", "Error transients", "Gains", "Model and noise"],
            page.Headings[1..]);
        Assert.Contains("Cost against link delay", page.Figures);
        Assert.Contains("Cost against message loss", page.Figures);
        Assert.Contains("<script>v_{ü}&", page.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_Kalman_page_has_the_model_and_each_agents_errors_and_keeps_names_as_text()
    {
        var spec = File.ReadAllText(Checkout.Example("trucks.toml")).Replace("\"gap\"", "\"<b>gap&\"", StringComparison.Ordinal);

        var page = Browser.Show(KalmanDesignReport.Html(new KalmanDesign(KalmanSpecReader.Parse(spec))));

        Assert.Empty(page.Faults);
        Assert.Equal(
            ["Predicted RMS error", "Each agent", "What another reach would gain and cost", "Model", "Sensors", "Filter",
            "Graph"],
            page.Headings[1..]);
        Assert.Contains("Error of <b>gap&", page.Figures);
    }

    [Theory]
    [InlineData("agents = 1")]
    [InlineData("agents = 4\nedges = []")]
    [InlineData("agents = 300\ntopology = \"star\"")]
    [InlineData("agents = 10000\ntopology = \"grid\"")]
    public void The_page_stays_small_and_finite_for_any_graph(string network)
    {
        var spec =
            $"[agent]\nA = -1\nBd = 1\nC = 1\n[weights]\nQ1 = 1\nQ2 = 5\n[design]\nsample_time = 0.1\n[network]\n{network}";

        var html = DesignReport.Html(ObserverDesigner.Design(SpecReader.Parse(spec)));

        Assert.DoesNotMatch("NaN|Infinity|OxyPlot exception", html);
        Assert.InRange(html.Length, 20_000, 300_000);
    }
}
