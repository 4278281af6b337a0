using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen.Kalman.Model;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Kalman.Spelling;

/// <summary>The filter's source in each language: the shared templates, less what the design does not use.</summary>
internal sealed partial class FilterText(FilterModel model, Provenance provenance)
{
    /// <summary>The tables of which each C# observer has its own copy, so that fitting can vary them.</summary>
    private static readonly string[] VariableTables = ["PROCESS_NOISE", "INPUT_NOISE", "SENSOR_NOISE", "AGENT_PARAMETERS"];

    /// <summary>The header, the source, and the size of one observer.</summary>
    public (string Header, string Source, long StateBytes) InC()
    {
        var renderer = Renderer(isCSharp: false);
        var api = renderer.Render("kalman/c/api");
        var filter = Pruning.Definitions(renderer.Render("kalman/filter"), Pruning.NamesIn(api));
        var types = TypesFor(renderer, filter + api, provenance.Prefix + "_");
        var stateBytes = StructLayout.BytesOfLast(types);
        var whole = Renderer(isCSharp: false, new
        {
            Types = types,
            TypeNames = TypeName().Matches(types).Select(type => type.Groups[1].Value[(provenance.Prefix.Length + 1)..]).ToList(),
            Filter = Pruning.MarkUnusedParameters(filter + api),
            StateBytes = stateBytes,
        });
        return (Finish(whole.Render("kalman/c/observer.h")), Finish(whole.Render("kalman/c/observer.c")), stateBytes);
    }

    public string InCSharp()
    {
        var renderer = Renderer(isCSharp: true);
        var api = renderer.Render("kalman/csharp/api");
        var roots = FilterMember().Matches(api).Select(member => member.Groups[1].Value).Select(name =>
            name.Any(char.IsLower) ? WordStart().Replace(name, "_$0").ToLowerInvariant() : name);
        var filter = Pruning.Definitions(renderer.Render("kalman/filter"), roots);
        var members = CSharpSpelling.Of(TypesFor(renderer, filter + api, "") + filter, VariableTables);
        return Finish(Renderer(isCSharp: true, new { Api = api, Filter = members }).Render("kalman/csharp/Observer.cs"));
    }

    /// <summary>Renders a template that knows the design, and these variables too.</summary>
    public string Render(string template, bool isCSharp, object variables) =>
        Finish(Renderer(isCSharp, variables).Render(template));

    private static string Finish(string source) => SourceLayout.Tidy(LineBreaks.Apply(source));

    private static string TypesFor(TemplateRenderer renderer, string code, string prefix)
    {
        var types = Pruning.Fields(renderer.Render("kalman/filter/types"), code);
        var named =
            Pruning.NamesIn(code).Where(name => name.EndsWith("_t", StringComparison.Ordinal)).Select(name => prefix + name);
        return Pruning.Definitions(types, named);
    }

    private TemplateRenderer Renderer(bool isCSharp, params object[] variables)
    {
        var renderer = new TemplateRenderer("kalman/dialect", [model, provenance, new { IsCsharp = isCSharp }, .. variables]);
        renderer.Define("lit", (double value) => model.Real.Literal(value));
        renderer.Define("table", Table);
        return renderer;
    }

    private string Table(string type, string name, IEnumerable values)
    {
        var literals = values.Cast<object>().Select(value => value switch
        {
            bool truth => truth ? "true" : "false",
            double number => model.Real.Literal(number),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        });
        return $"static const {type} {name}[] =\n{{\n{SourceLayout.Rows(literals)}\n}};";
    }

    [GeneratedRegex(@"^\} (\w+);", RegexOptions.Multiline)]
    private static partial Regex TypeName();

    [GeneratedRegex(@"\b[Ff]ilter\.([A-Z]\w*)")]
    private static partial Regex FilterMember();

    [GeneratedRegex("(?<=.)[A-Z]")]
    private static partial Regex WordStart();
}
