using System.Xml.Linq;
using EmbeddedObserver.Codegen.FixedGain;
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
            Packages = RuntimePackages(),
        });

        foreach (var name in new[] { "Observer.cs", "Fleet.cs", "Program.cs" })
        {
            yield return (name, renderer.RenderSource($"csharp/{name}"));
        }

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
