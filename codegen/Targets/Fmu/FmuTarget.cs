using System.Security.Cryptography;
using System.Text;
using EmbeddedObserver.Codegen.Targets.C;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

/// <summary>The text files of a co-simulation FMU: its description, and the library with the FMI functions around it.</summary>
internal static class FmuTarget
{
    private const string SourceFolder = "sources/";

    private static readonly string[] Wrappers = ["fleet.h", "fleet.c", "fmi2.h"];

    public static IEnumerable<(string Path, string Text)> Files(CLibrary library)
    {
        var (spec, provenance) = (library.Spec, library.Provenance);
        var ports = library is KalmanLibrary kalman ? KalmanPorts.Of(kalman) : FixedGainPorts.Of(((FixedGainLibrary)library).Job);
        var model = new FmuModel(spec, library.OnlyAgent, library.Facts.HasController, ports);
        var timing = new { StepSeconds = RealType.Of(Precision.Binary64).Literal(spec.SampleTime) };
        var renderer = library.Renderer(model, timing, ports.Variables);
        List<(string Path, string Text)> sources =
        [
            .. library.NodeFiles(ports.Variables),
            .. Wrappers.Select(name => ($"{provenance.Prefix}_{name}", renderer.RenderSource($"fmu/{name}"))),
        ];

        var guid = GuidOf(sources.Select(source => source.Text));
        var functions = library.Renderer(model, timing, new { Guid = guid }).RenderSource("fmu/fmu.c");
        sources.Add(($"{provenance.Prefix}_fmu.c", functions));
        var compiled = sources.Select(source => source.Path).Where(path => path.EndsWith(".c", StringComparison.Ordinal));
        var description = ModelDescription.Write(provenance, guid, spec.SampleTime, compiled, [.. model.Variables()]);
        return [(ModelDescription.FileName, description), .. sources.Select(source => (SourceFolder + source.Path, source.Text))];
    }

    /// <summary>Changes with the code, and with nothing else.</summary>
    private static string GuidOf(IEnumerable<string> sources) =>
        new Guid(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(sources))).AsSpan(0, 16)).ToString("B");
}
