using System.Xml.Linq;
using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Codegen.Targets.CSharp;

/// <summary>The C# observer, and a node project around it that holds the runtime's sources.</summary>
internal static class CSharpTarget
{
    public static IEnumerable<(string Path, string Text)> Files(TargetJob job)
    {
        var agent = job.Design.Describe(job.Fleet.FirstAgent, DesignFile.Fingerprint(job.Design));
        var renderer = job.Renderer("csharp/dialect", new
        {
            Names = new { agent.States, agent.Outputs, agent.Inputs },
            InnovationStd = agent.InnovationStd.Select(RealType.Of(Precision.Binary64).Literal).ToArray(),
        });
        return
        [
            ("Observer.cs", renderer.RenderSource("csharp/Observer.cs")),
            ("Fleet.cs", renderer.RenderSource("csharp/Fleet.cs")),
            .. ProjectFiles(job.Provenance, "Run", servesOne: job.Fleet.FirstAgent == job.Fleet.LastAgent),
        ];
    }

    public static IEnumerable<(string Path, string Text)> Files(KalmanSources sources) =>
        [.. sources.InCSharp(), .. ProjectFiles(sources.Provenance, "RunKalman", sources.FirstAgent == sources.LastAgent)];

    /// <param name="provenance">The names and the banner.</param>
    /// <param name="entry">The function of <c>NodeProgram</c> that runs this kind of observer.</param>
    /// <param name="servesOne">Whether the program needs no <c>--agent</c>.</param>
    private static IEnumerable<(string Path, string Text)> ProjectFiles(Provenance provenance, string entry, bool servesOne)
    {
        var variables = new { Entry = entry, ServesOne = servesOne, Packages = RuntimePackages() };
        var renderer = new TemplateRenderer("csharp/names", provenance, variables);
        yield return ("Program.cs", renderer.RenderSource("csharp/Program.cs"));
        yield return ("Node.csproj", renderer.Render("csharp/Node.csproj"));
        yield return ("runtime/LICENSE", EmbeddedText.Of("LICENSE"));
        foreach (var name in EmbeddedText.NamesUnder("runtime"))
        {
            yield return (name, $"// Part of the runtime of {Provenance.Generator}. Do not edit.\n{EmbeddedText.Of(name)}");
        }
    }

    /// <summary>The packages that the runtime refers to, in the versions that it was built with.</summary>
    private static object[] RuntimePackages()
    {
        var versions = Items("Directory.Packages.props", "PackageVersion")
            .ToDictionary(NameOf, item => (string)item.Attribute("Version")!);
        return [.. Items("EmbeddedObserver.Runtime.csproj", "PackageReference")
            .Where(item => item.Attribute("PrivateAssets") is null).Select(NameOf)
            .Select(name => new { Name = name, Version = versions[name] })];

        static IEnumerable<XElement> Items(string file, string kind) => XDocument.Parse(EmbeddedText.Of(file)).Descendants(kind);
        static string NameOf(XElement item) => (string)item.Attribute("Include")!;
    }
}
