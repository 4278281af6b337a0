using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using Scriban;
using Scriban.Parsing;
using Scriban.Runtime;

namespace EmbeddedObserver.Codegen.Text;

/// <summary>Renders templates, named by their paths below a Templates folder, with one set of variables.</summary>
internal sealed class TemplateRenderer
{
    private static readonly ConcurrentDictionary<string, Template> Parsed = new();

    private readonly TemplateContext context = new()
    {
        // Scriban's defaults would cut a large design short and render a misspelt name as nothing.
        StrictVariables = true,
        EnableRelaxedMemberAccess = false,
        EnableRelaxedIndexerAccess = false,
        LimitToString = 0,
        LoopLimit = 0,
        NewLine = "\n",
        TemplateLoader = new Loader(),
    };

    /// <param name="dialect">The template that says how the shared templates are spelt in the target's language.</param>
    /// <param name="models">Objects whose properties become variables, in snake_case.</param>
    public TemplateRenderer(string dialect, params object[] models)
    {
        var variables = new ScriptObject();
        foreach (var model in models)
        {
            variables.Import(model);
        }

        variables.Import("pascal", Identifiers.Pascal);
        variables.Import("quoted", Identifiers.Quoted);
        variables.Import("rows", (IEnumerable values) => SourceLayout.Rows(values.Cast<string>()));
        context.PushCulture(CultureInfo.InvariantCulture);
        context.PushGlobal(variables);
        Render(dialect);
    }

    /// <summary>Gives the templates one more function.</summary>
    public void Define(string name, Delegate function) => context.CurrentGlobal!.Import(name, function);

    /// <summary>Renders C or C#.</summary>
    public string RenderSource(string name) => SourceLayout.Tidy(Render(name));

    public string Render(string name) => Parsed.GetOrAdd(name, key => Template.Parse(TextOf(key), key)).Render(context);

    private static string TextOf(string name) => EmbeddedText.Of($"Templates/{name}.scriban");

    private sealed class Loader : ITemplateLoader
    {
        public string GetPath(TemplateContext context, SourceSpan callerSpan, string templateName) => templateName;

        public string Load(TemplateContext context, SourceSpan callerSpan, string templatePath) => TextOf(templatePath);

        public ValueTask<string?> LoadAsync(TemplateContext context, SourceSpan callerSpan, string templatePath) =>
            new(TextOf(templatePath));
    }
}
