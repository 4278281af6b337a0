using EmbeddedObserver.Codegen.Targets.Arduino;
using EmbeddedObserver.Codegen.Targets.C;
using EmbeddedObserver.Codegen.Targets.CortexM4;
using EmbeddedObserver.Codegen.Targets.Fmu;

namespace EmbeddedObserver.Codegen.Targets;

/// <summary>The targets that are built around the library in C.</summary>
internal static class TargetsInC
{
    public static IEnumerable<(string Path, string Text)> Files(Target target, CLibrary library) => target switch
    {
        Target.C => CTarget.Files(library),
        Target.CortexM4 => CortexM4Target.Files(library),
        Target.Fmu => FmuTarget.Files(library),
        Target.Arduino => ArduinoTarget.Files(library),
        _ => throw new ArgumentOutOfRangeException(nameof(target)),
    };
}
