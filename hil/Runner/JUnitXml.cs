using System.Xml;
using System.Xml.Linq;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>A result as CI servers read it: the scenario is a suite, and each verdict a test case.</summary>
internal static class JUnitXml
{
    public static string Of(RigResult result)
    {
        var (record, name) = (result.Record, Legal(result.Record.Title));
        XAttribute[] totals =
        [
            new("name", name), new("tests", record.Verdicts.Count),
            new("failures", record.Verdicts.Count(verdict => !verdict.Passed)),
            new("errors", 0), new("time", Math.Round(result.Timing.Seconds, 3)),
        ];
        var facts = record.Facts.Select(fact =>
            new XElement("property", new XAttribute("name", fact.Name), new XAttribute("value", Legal(fact.Value))));
        var cases = WithDistinctNames(record.Verdicts).Select(verdict => Case(name, verdict));
        var suites = new XElement(
            "testsuites", totals, new XElement("testsuite", totals, new XElement("properties", facts), cases));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{suites}\n";
    }

    /// <summary>A CI server shows only one of the cases that share a name, as two expectations can after rounding.</summary>
    private static IEnumerable<Verdict> WithDistinctNames(IEnumerable<Verdict> verdicts)
    {
        var uses = new Dictionary<string, int>();
        foreach (var verdict in verdicts)
        {
            var use = uses[verdict.Name] = uses.GetValueOrDefault(verdict.Name) + 1;
            yield return use == 1 ? verdict : verdict with { Name = $"{verdict.Name} #{use}" };
        }
    }

    private static XElement Case(string suite, Verdict verdict) => new(
        "testcase", new XAttribute("classname", suite), new XAttribute("name", Legal(verdict.Name)), new XAttribute("time", 0),
        verdict.Passed
            ? new XElement("system-out", Legal(verdict.Detail))
            : new XElement(
                "failure", new XAttribute("message", Legal(verdict.Detail)), Legal($"{verdict.Name}: {verdict.Detail}")));

    /// <summary>XML has no way to write most control characters, which a device's last words may hold.</summary>
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes()
            .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : "\uFFFD"));
}
