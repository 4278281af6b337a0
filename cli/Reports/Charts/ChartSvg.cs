using System.Globalization;
using System.Xml.Linq;
using OxyPlot;

namespace EmbeddedObserver.Cli.Reports.Charts;

/// <summary>Draws charts as SVG, which needs neither fonts nor native libraries on the machine that draws it.</summary>
internal static class ChartSvg
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <summary>An element that scales to the width it is given.</summary>
    /// <param name="chart">What to draw.</param>
    /// <param name="id">Keeps this chart's clip paths apart from those of other charts in the same page.</param>
    public static XElement Element(Chart chart, string id)
    {
        var model = ChartModel.Of(chart);
        var svg =
            XElement.Parse(SvgExporter.ExportToString(model, chart.Width, chart.Height, isDocument: false, new TextRuler()));
        foreach (var attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" => $"{id}-{attribute.Value}",
                "clip-path" => attribute.Value.Replace("#", $"#{id}-", StringComparison.Ordinal),
                "font-family" => "Helvetica, Arial, sans-serif",
                "points" => Rounded(attribute.Value),
                _ => attribute.Value,
            };
        }

        return Frame(
            chart.Width, chart.Height,
            [new XAttribute("role", "img"), new XAttribute("aria-label", chart.Title), svg.Elements()]);
    }

    /// <summary>An SVG file with the charts one below the other.</summary>
    public static string Document(params IReadOnlyList<Chart> charts)
    {
        var (width, height) = (charts.Max(chart => chart.Width), charts.Sum(chart => chart.Height));
        var panels = charts.Select((chart, index) =>
        {
            var panel = Element(chart, $"c{index}");
            panel.SetAttributeValue("y", charts.Take(index).Sum(above => above.Height));
            return panel;
        });
        var paper = new XElement(
            Svg + "rect", new XAttribute("width", width), new XAttribute("height", height), new XAttribute("fill", "white"));
        return Frame(width, height, [paper, panels]).ToString(SaveOptions.DisableFormatting) + "\n";
    }

    private static XElement Frame(int width, int height, object[] content) =>
        new(
            Svg + "svg", new XAttribute("width", width), new XAttribute("height", height),
            new XAttribute("viewBox", $"0 0 {width} {height}"), content);

    // A tenth of a pixel is as much as anyone sees, and a third shorter.
    private static string Rounded(string points) =>
        string.Join(' ', points.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(point =>
        string.Join(',', point.Split(',').Select(number =>
            double.Parse(number, CultureInfo.InvariantCulture).ToString("0.#", CultureInfo.InvariantCulture)))));
}
