using EmbeddedObserver.Codegen.Targets.C;

namespace EmbeddedObserver.Codegen.Targets.CortexM4;

/// <summary>The library as bare-metal firmware, with its boards.</summary>
internal static class CortexM4Target
{
    private static readonly string[] Sources =
    [
        "board.h", "board_mps2_an386.c", "board_stm32f405.c", "board_semihosting.c", "startup.c",
        "main.c", "free_running.c", "application.h", "test/target_main.c",
    ];

    private static readonly string[] Scripts = ["Makefile", "mps2_an386.ld", "stm32f405.ld", "stack.awk"];

    public static IEnumerable<(string Path, string Text)> Files(CLibrary library)
    {
        var qemu = new { QemuArguments.Machine, QemuArguments.Headless, QemuArguments.Uart, QemuArguments.Semihosting };
        var renderer = library.Renderer(new { library.SelfTestExtent, Qemu = qemu, HasLinkDelay = library.Spec.DelaySteps > 0 });
        return
        [
            .. library.Files(),
            .. Sources.Select(name => (name, renderer.RenderSource($"cortex-m4/{name}"))),
            .. Scripts.Select(name => (name, renderer.Render($"cortex-m4/{name}"))),
        ];
    }
}
