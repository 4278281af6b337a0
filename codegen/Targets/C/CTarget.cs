namespace EmbeddedObserver.Codegen.Targets.C;

/// <summary>The library with its self-test and its static analysis, for make and for CMake.</summary>
internal static class CTarget
{
    public static IEnumerable<(string Path, string Text)> Files(CLibrary library)
    {
        var renderer = library.Renderer(new { library.SelfTestExtent });
        return
        [
            .. library.Files(),
            ("test/main.c", renderer.RenderSource("c/test/main.c")),
            ($"test/{library.Provenance.Prefix}_analysis.c", renderer.RenderSource("c/test/analysis.c")),
            ("Makefile", renderer.Render("c/Makefile")),
            ("CMakeLists.txt", renderer.Render("c/CMakeLists.txt")),
        ];
    }
}
