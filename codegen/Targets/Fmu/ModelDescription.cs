using System.Xml;
using System.Xml.Linq;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

/// <summary>The file modelDescription.xml of FMI 2.0.</summary>
internal static class ModelDescription
{
    public const string FileName = "modelDescription.xml";

    public static string Write(
        Provenance provenance, string guid, double sampleTime, IEnumerable<string> sources, IReadOnlyList<FmuVariable> variables)
    {
        var units = variables.Select(variable => Plain(variable.Label.Unit)).Where(unit => unit.Length > 0).Distinct();
        var outputs = variables.Index().Where(variable => !variable.Item.IsInput).Select(output => output.Index + 1).ToList();
        var root = new XElement(
            "fmiModelDescription",
            new XAttribute("fmiVersion", "2.0"),
            new XAttribute("modelName", Plain(provenance.DesignName)),
            new XAttribute("guid", guid),
            new XAttribute("description", provenance.Banner),
            new XAttribute("generationTool", Provenance.Generator),
            new XAttribute("variableNamingConvention", "structured"),
            CoSimulation(provenance.Prefix, sources),
            new XElement("UnitDefinitions", units.Select(unit => new XElement("Unit", new XAttribute("name", unit)))),
            new XElement("LogCategories", new XElement("Category", new XAttribute("name", "logStatusError"))),
            new XElement("DefaultExperiment", new XAttribute("startTime", 0), new XAttribute("stepSize", sampleTime)),
            new XElement("ModelVariables", variables.Select(Variable)),
            new XElement("ModelStructure", Unknowns("Outputs", outputs), Unknowns("InitialUnknowns", outputs)));
        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root.ToString().ReplaceLineEndings("\n")}\n";
    }

    private static XElement CoSimulation(string identifier, IEnumerable<string> sources) => new(
        "CoSimulation",
        new XAttribute("modelIdentifier", identifier),
        new XAttribute("canHandleVariableCommunicationStepSize", true),
        new XAttribute("canNotUseMemoryManagementFunctions", true),
        new XAttribute("canGetAndSetFMUstate", true),
        new XAttribute("canSerializeFMUstate", true),
        new XElement("SourceFiles", sources.Select(name => new XElement("File", new XAttribute("name", name)))));

    private static XElement Variable(FmuVariable variable) => new(
        "ScalarVariable",
        new XAttribute("name", variable.Label.Name),
        new XAttribute("valueReference", variable.Reference),
        new XAttribute("description", Plain(variable.Label.Description)),
        new XAttribute("causality", variable.IsInput ? "input" : "output"),
        new XAttribute("variability", "discrete"),
        new XElement(
            variable.Type.ToString(),
            variable.Label.Unit.Length > 0 ? new XAttribute("unit", Plain(variable.Label.Unit)) : null,
            variable.IsInput ? new XAttribute("start", variable.Type == PortType.Boolean ? "false" : "0") : null));

    /// <summary>An output changes only in a step, so none depends on an input at the same instant.</summary>
    private static XElement Unknowns(string name, IEnumerable<int> indices) => new(
        name,
        indices.Select(index => new XElement("Unknown", new XAttribute("index", index), new XAttribute("dependencies", ""))));

    /// <summary>The user's text without what XML cannot hold.</summary>
    private static string Plain(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        rune.IsBmp && (rune.Value < ' ' || !XmlConvert.IsXmlChar((char)rune.Value)) ? " " : rune.ToString()));
}
