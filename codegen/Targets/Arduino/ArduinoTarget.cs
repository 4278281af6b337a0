using EmbeddedObserver.Codegen.Targets.C;
using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Targets.Arduino;

/// <summary>The library as the Arduino IDE and PlatformIO take it, with two sketches.</summary>
internal static class ArduinoTarget
{
    private const string TestFolder = "test/";

    private static readonly string[] Sketches = ["Device", "SelfTest"];
    private static readonly string[] Manifests = ["library.properties", "library.json"];

    public static IEnumerable<(string Path, string Text)> Files(CLibrary library)
    {
        var renderer = library.Renderer(new { library.SelfTestExtent, Provenance.Version });
        return
        [
            .. library.Files().Select(file => Place(file.Path, file.Text)),
            .. Sketches.Select(name => ($"examples/{name}/{name}.ino", renderer.RenderSource($"arduino/{name}.ino"))),
            .. Manifests.Select(name => (name, renderer.Render($"arduino/{name}"))),
        ];
    }

    /// <summary>Every sketch compiles all of src, so the vectors, which may not fit a board, lie with their own.</summary>
    private static (string Path, string Text) Place(string path, string text) =>
        path.StartsWith(TestFolder, StringComparison.Ordinal)
            ? ($"examples/SelfTest/{path[TestFolder.Length..]}",
                text.Replace("#include \"../", "#include \"", StringComparison.Ordinal))
            : ($"src/{path}", text);
}
