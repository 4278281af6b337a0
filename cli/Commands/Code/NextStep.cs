using EmbeddedObserver.Codegen;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary>What to do with generated code.</summary>
internal static class NextStep
{
    public static string After(string target, string folder, WrittenFmu? fmu)
    {
        if (fmu is not null)
        {
            return fmu.Platform is null
                ? $"Next: import {fmu.Path}. Without a C compiler here, it has sources alone, which the importer must build."
                : $"Next: import {fmu.Path}. It has the sources, and a binary for {fmu.Platform}.";
        }

        var quoted = folder.Contains(' ', StringComparison.Ordinal) ? $"\"{folder}\"" : folder;
        return target switch
        {
            "csharp" => $"Next: cd {quoted} && dotnet publish -o out",
            "arduino" => $"Next: put {quoted} into Arduino/libraries, or PlatformIO's lib, and upload its example SelfTest",
            _ => $"Next: make -C {quoted} test",
        };
    }
}
