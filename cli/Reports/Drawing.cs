using System.Xml.Linq;

namespace EmbeddedObserver.Cli.Reports;

/// <summary>A picture of boxes and words, as wide as a chart and with the same margins.</summary>
internal sealed class Drawing(string description, int height)
{
    public const double Left = 70;
    public const double Right = 902;

    private readonly List<XElement> shapes = [];

    public void Box(double x, double y, double width, double boxHeight, string fill, double radius = 0, string stroke = "none") =>
        shapes.Add(Shape(
            "rect", ("x", x), ("y", y), ("width", width), ("height", boxHeight), ("rx", radius), ("fill", fill),
            ("stroke", stroke)));

    public void Line(double x1, double y1, double x2, double y2, string stroke) =>
        shapes.Add(Shape("line", ("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2), ("stroke", stroke), ("stroke-width", 1.5)));

    /// <summary>The anchor is start, middle or end.</summary>
    public void Text(double x, double y, string text, string anchor = "start", string fill = "#1F2933")
    {
        shapes.Add(Shape("text", ("x", x), ("y", y), ("text-anchor", anchor), ("fill", fill), ("font-size", 12)));
        shapes[^1].Value = string.Concat(text.Where(letter => !char.IsControl(letter)));
    }

    public XElement ToSvg()
    {
        var svg = Shape("svg", ("width", 920), ("height", height), ("viewBox", $"0 0 920 {height}"), ("role", "img"),
            ("aria-label", description));
        svg.Add(shapes);
        return svg;
    }

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) => new(
        XNamespace.Get("http://www.w3.org/2000/svg") + name,
        attributes.Select(attribute =>
            new XAttribute(attribute.Name, attribute.Value is double number ? Math.Round(number, 1) : attribute.Value)));
}
