using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen.Targets.C;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

/// <summary>Generated C in a scratch folder, and the tools that build it.</summary>
internal sealed class CProgram : IDisposable
{
    public CProgram(params GeneratedCode[] codes)
    {
        Require.Linux();
        foreach (var code in codes)
        {
            code.WriteTo(Folder.Root);
        }
    }

    public static string[] StrictFlags { get; } = [.. CLibrary.Warnings.Split(' '), "-Werror"];

    public TempFolder Folder { get; } = new();

    /// <summary>The library's sources, without the self-test.</summary>
    public string[] Sources => [.. Directory.GetFiles(Folder.Root, "*_*.c").Order()];

    /// <summary>Runs a program in the folder, expects it to succeed, and returns its output.</summary>
    public string Run(string program, params string[] arguments)
    {
        var result = ExternalProgram.Run(
            program.StartsWith('.') ? Folder.PathOf(program) : Require.Program(program), arguments, Folder.Root);
        Assert.True(result.ExitCode == 0, $"{program}: {result}");
        return result.Output;
    }

    /// <summary>Gives a library the fingerprint of the manual's test vectors, and writes some of them to published.h.</summary>
    public void UsePublishedVectors(string prefix, params string[] names)
    {
        var header = File.ReadAllText(Folder.PathOf($"{prefix}_observer.h"));
        Folder.Write($"{prefix}_observer.h", Regex.Replace(header, @"(?<=FINGERPRINT )\w+", "0x1234ABCDu"));
        Folder.Write("published.h", string.Concat(names.Select(name =>
            $"static const uint8_t {name.Replace('-', '_').ToUpperInvariant()}[] = "
            + $"{{{string.Join(',', WireVectors.Named(name))}}};\n")));
    }

    public void AssertSelfTestPasses() => Assert.StartsWith(
        "passed", Run("make", "--silent", "test", $"CFLAGS={string.Join(' ', StrictFlags)}"), StringComparison.Ordinal);

    /// <summary>Builds a program from the library and the given main, and runs it.</summary>
    public string RunMain(string main, params string[] flags)
    {
        Run("gcc", ["-std=c99", .. flags, "-I.", Folder.Write("program/main.c", main), .. Sources, "-o", "main"]);
        return Run("./main");
    }

    public void Dispose() => Folder.Dispose();
}
