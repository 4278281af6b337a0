using System.Runtime.Versioning;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EmbeddedObserver.Cli.Tests.Manual;

/// <summary>A block of plain text holds pieces of what the block before it prints.</summary>
public sealed class TutorialTests
{
    private static readonly List<CodeBlock> Blocks = CodeBlock.In("docs/tutorial.md");

    [Fact]
    [SupportedOSPlatform("linux")]
    public void The_commands_run_in_order_and_print_what_the_page_shows()
    {
        Require.Linux();
        Array.ForEach(["make", "cc", "mosquitto", "mosquitto_pub"], program => Require.Program(program));
        using var shell = new TutorialShell();
        SaveFiles(shell.Folder);

        foreach (var commands in Blocks.Where(block => block.Language == "sh"))
        {
            // A reader waits until the nodes are online; the test asks again.
            var (mustWait, result) = (shell.HasBackground, shell.Run(commands.Lines));
            if (mustWait)
            {
                Eventually.True(
                    () => Shows(commands, result) || Shows(commands, result = shell.Run(commands.Lines)), () => $"{result}");
            }

            Assert.True(Shows(commands, result), $"{commands.Text}\n{result}");
        }

        Assert.True(shell.HasBackground);
    }

    [Fact]
    public void The_program_has_under_twenty_lines_compiles_on_the_public_interface_and_prints_what_the_page_shows()
    {
        using var folder = new TempFolder();
        SaveFiles(folder);
        var sample = Blocks.Single(block => block.Language == "csharp");
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);

        var compiled = CSharpCompilation.Create(
            "Sample",
            [Parsed("global using System; global using System.Linq;"), Parsed(sample.Text)],
            libraries.Select(library => MetadataReference.CreateFromFile(library)))
            .Emit(folder.PathOf("Sample.dll"), cancellationToken: TestContext.Current.CancellationToken);
        Assert.True(compiled.Success, string.Join('\n', compiled.Diagnostics));
        foreach (var library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
        {
            File.Copy(library, folder.PathOf(Path.GetFileName(library)));
        }

        File.Copy(Path.ChangeExtension(Eobs.Assembly, "runtimeconfig.json"), folder.PathOf("Sample.runtimeconfig.json"));
        var result = ExternalProgram.Run("dotnet", ["Sample.dll"], folder.Root);

        Assert.InRange(sample.Text.Count(character => character == '\n'), 1, 19);
        Assert.Equal((0, PrintedBy(sample).Single()), (result.ExitCode, result.Output.TrimEnd()));

        static SyntaxTree Parsed(string text) => CSharpSyntaxTree.ParseText(text);
    }

    private static void SaveFiles(TempFolder folder) =>
        Blocks.FindAll(block => block.Language == "toml").ForEach(block => folder.Write(block.FileName, block.Text));

    private static string[] PrintedBy(CodeBlock block) =>
        Blocks.ElementAtOrDefault(Blocks.IndexOf(block) + 1) is { Language: "text" } printed ? printed.Lines : [];

    private static bool Shows(CodeBlock block, ProgramResult result) =>
        result.ExitCode == 0 && PrintedBy(block).All(piece => result.Output.Contains(piece, StringComparison.Ordinal));
}
