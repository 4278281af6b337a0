using OxyPlot;

namespace EmbeddedObserver.Cli.Reports.Charts;

/// <summary>
/// Leaves room for text in the widest of the usual sans-serif fonts, since the viewer's font is not known. OxyPlot's own
/// measure is for Helvetica, and gives letters beyond Latin-1 no width.
/// </summary>
internal sealed class TextRuler() : PdfRenderContext(0, 0, OxyColors.White)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new((fontWeight > FontWeights.Normal ? 1.12 : 1) * fontSize * text.Sum(Ems), 1.2 * fontSize);

    private static double Ems(char letter) => letter switch
    {
        ' ' or '.' or ',' or ':' or 'i' or 'j' or 'l' or '|' => 0.34,
        '(' or ')' or '-' or 'f' or 'r' or 't' => 0.42,
        'm' or 'w' or 'M' or 'W' or '%' or >= '\u2100' => 1,
        >= 'a' and <= 'z' or >= '0' and <= '9' => 0.64,
        _ => 0.8,
    };
}
