using System.Net;
using System.Text;
using System.Xml.Linq;
using EmbeddedObserver.Cli.Reports.Charts;

namespace EmbeddedObserver.Cli.Reports.Html;

internal enum Tone
{
    Plain,
    Good,
    Warning,
    Bad,
}

/// <summary>A table cell's text and its colour.</summary>
internal readonly record struct Cell(string Text, Tone Tone = Tone.Plain)
{
    public static implicit operator Cell(string text) => new(text);
}

/// <summary>Builds one self-contained page without scripts. Every string given to it is text, and is escaped here.</summary>
internal sealed class HtmlPage(string title, string subtitle)
{
    private readonly StringBuilder body = new();
    private int charts;

    public HtmlPage Heading(string text) => Add(Tag("h2", text));

    public HtmlPage Paragraph(string text) => Add(Tag("p", text));

    /// <summary>Small print, such as the method behind a figure.</summary>
    public HtmlPage Note(string text) => Add(Tag("p", text, "note"));

    public HtmlPage Banner(Tone tone, string text) => Add(Tag("p", text, $"banner {ClassOf(tone)}"));

    /// <param name="header">The column names; empty for a table without a header.</param>
    /// <param name="rows">The cells. A column of numbers is set flush right.</param>
    public HtmlPage Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<Cell>> rows)
    {
        var cells = rows.ToList();
        var numeric = Enumerable.Range(0, cells.Select(row => row.Count).Append(header.Count).Max())
            .Select(column => column > 0 && cells.All(row => column >= row.Count || IsFigure(row[column].Text)) ? "number" : "")
            .ToList();
        var head = header.Count == 0
            ? ""
            : $"<thead><tr>{string.Concat(header.Select((name, column) => Tag("th", name, numeric[column])))}</tr></thead>";
        var lines = cells.Select(row =>
            $"<tr>{string.Concat(row.Select((cell, at) => Tag("td", cell.Text, $"{numeric[at]} {ClassOf(cell.Tone)}")))}</tr>\n");
        return Add($"<div class=\"scroll\"><table>{head}<tbody>\n{string.Concat(lines)}</tbody></table></div>");
    }

    /// <summary>A table of plain text whose first row is its header.</summary>
    public HtmlPage Table(IEnumerable<IReadOnlyList<string>> rows) =>
        Table(rows.First(), rows.Skip(1).Select(row => row.Select(text => new Cell(text)).ToList()));

    public HtmlPage List(IReadOnlyList<string> items) =>
        items.Count == 0 ? this : Add($"<ul>{string.Concat(items.Select(item => Tag("li", item)))}</ul>");

    /// <summary>Charts side by side, as far as the window allows.</summary>
    public HtmlPage Charts(params IEnumerable<Chart> row) =>
        Figures(row.Select(chart => ChartSvg.Element(chart, $"c{charts++}")));

    public HtmlPage Figures(params IEnumerable<XElement> drawings) =>
        Add($"<figure>{string.Concat(drawings.Select(svg => svg.ToString(SaveOptions.DisableFormatting)))}</figure>");

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        {Tag("title", title)}
        <style>
        {Resources.Text("page.css")}</style>
        </head>
        <body>
        {Tag("h1", title)}
        {Tag("p", subtitle, "note")}
        {body}</body>
        </html>

        """;

    private static bool IsFigure(string text) =>
        text is "" or "–" || text.Length <= 24 && text.TrimStart('-', '−', '+', '±', '≤', '≥', ' ') is [>= '0' and <= '9', ..];

    private static string ClassOf(Tone tone) => tone == Tone.Plain ? "" : tone.ToString().ToLowerInvariant();

    private static string Tag(string name, string text, string classes = "") =>
        $"<{name}{(string.IsNullOrWhiteSpace(classes) ? "" : $" class=\"{classes.Trim()}\"")}>" +
        $"{WebUtility.HtmlEncode(text)}</{name}>";

    private HtmlPage Add(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
