using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace EmbeddedObserver.Cli.Reports.Charts;

/// <summary>Turns a chart into an OxyPlot model in the one style that all of our plots share.</summary>
internal static class ChartModel
{
    private static readonly OxyColor Rule = OxyColor.Parse("#B8BEC6");
    private static readonly OxyColor BandFill = OxyColor.Parse("#28607080");
    private static readonly OxyColor PeriodFill = OxyColor.Parse("#30E69F00");

    public static PlotModel Of(Chart chart)
    {
        var model = new PlotModel
        {
            Title = Plain(chart.Title),
            TitleFontSize = 14,
            TitlePadding = 1,
            TextColor = OxyColor.Parse("#1F2933"),
            Culture = CultureInfo.InvariantCulture,
            PlotAreaBorderColor = Rule,
            PlotMargins = new OxyThickness(62, double.NaN, 10, 42),
            PlotType = chart.EqualAxes ? PlotType.Cartesian : PlotType.XY,
        };
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendMargin = 2,
            LegendPadding = 2,
            LegendItemSpacing = 14,
        });
        model.Axes.Add(
            Styled(new LinearAxis { MajorStep = chart.XStep ?? double.NaN }, AxisPosition.Bottom, chart.XLabel, chart.XRange));
        model.Axes.Add(
            Styled(chart.LogY ? new LogarithmicAxis() : new LinearAxis(), AxisPosition.Left, chart.YLabel, chart.YRange));

        // A curve without a point would stand in the legend and nowhere else.
        var curves = chart.Curves.Where(curve => curve.Y.Any(double.IsFinite)).OrderBy(curve => curve.Emphasis);
        var lines = curves.Select(curve => Line(curve, chart.Stretches ?? chart.Width));
        foreach (var series in chart.Bands.Select(Area).Concat(lines))
        {
            model.Series.Add(series);
        }

        foreach (var period in chart.Periods)
        {
            model.Annotations.Add(Shade(period));
        }

        return model;
    }

    private static Axis Styled(Axis axis, AxisPosition position, string label, (double Min, double Max)? range)
    {
        axis.Position = position;
        axis.Title = Plain(label);
        axis.AxisTitleDistance = position == AxisPosition.Left ? 6 : 4;
        (axis.Minimum, axis.Maximum) = range ?? (double.NaN, double.NaN);
        axis.MinimumPadding = axis.MaximumPadding = position == AxisPosition.Left ? 0.05 : 0;
        axis.IntervalLength = position == AxisPosition.Left ? 36 : 70;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#E8EBEF");
        axis.TicklineColor = Rule;
        axis.MinorTickSize = 0;
        axis.MajorTickSize = 4;
        return axis;
    }

    private static LineSeries Line(Curve curve, int width)
    {
        var colour = OxyColor.FromAColor((byte)(curve.Emphasis == Emphasis.Faint ? 90 : 255), OxyColor.Parse(curve.Colour));
        var series = new LineSeries
        {
            Title = Plain(curve.Name),
            Color = colour,
            StrokeThickness = (curve.X.Count > 500 ? 1.1 : 1.6) + (curve.Emphasis == Emphasis.Strong ? 0.6 : 0),
            LineStyle =
                curve.Stroke switch { Stroke.Dashed => LineStyle.Dash, Stroke.Dots => LineStyle.None, _ => LineStyle.Solid },
            MarkerType = curve.Stroke is Stroke.Dots or Stroke.LineAndDots ? MarkerType.Circle : MarkerType.None,
            MarkerFill = colour,
            MarkerSize = 3,
            MinimumSegmentLength = 1,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(Thinned(curve, width).Select(index => new DataPoint(curve.X[index], curve.Y[index])));
        return series;
    }

    /// <summary>The lowest and highest point of each stretch about a pixel wide, so that no peak is lost.</summary>
    private static IEnumerable<int> Thinned(Curve curve, int width)
    {
        var all = Enumerable.Range(0, curve.X.Count);
        return curve.Stroke is Stroke.Dots or Stroke.Track || curve.X.Count <= 2 * width
            ? all
            : all.Chunk(curve.X.Count / width + 1).SelectMany(stretch =>
                stretch.Where(index => double.IsFinite(curve.Y[index])).ToArray() is { Length: > 0 } present
                    ? ((int[])[present.MinBy(index => curve.Y[index]), present.MaxBy(index => curve.Y[index])]).Distinct().Order()
                    : stretch.Take(1));
    }

    private static LineSeries Area(Band band)
    {
        var area = new AreaSeries
        {
            Title = Plain(band.Name),
            Fill = BandFill,
            Color = BandFill,
            Color2 = BandFill,
            StrokeThickness = 0.5,
        };
        area.Points.AddRange(band.X.Zip(band.Low, (x, y) => new DataPoint(x, y)));
        area.Points2.AddRange(band.X.Zip(band.High, (x, y) => new DataPoint(x, y)));
        return area;
    }

    private static RectangleAnnotation Shade(Period period) => new()
    {
        MinimumX = period.From,
        MaximumX = period.To,
        Fill = PeriodFill,
        Stroke = PeriodFill,
        StrokeThickness = 1,
        Text = Plain(period.Name),
        Layer = AnnotationLayer.BelowSeries,
    };

    // OxyPlot reads ^{…} and _{…} as superscript and subscript; a word joiner keeps a user's name as it was typed.
    private static string? Plain(string? text) => text?.Replace("{", "\u2060{", StringComparison.Ordinal);
}
