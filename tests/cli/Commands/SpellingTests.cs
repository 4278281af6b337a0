using System.CommandLine;
using EmbeddedObserver.Cli.Commands;
using EmbeddedObserver.Cli.Commands.Code;
using EmbeddedObserver.Cli.Commands.Designs;

namespace EmbeddedObserver.Cli.Tests.Commands;

public class SpellingTests
{
    private readonly RootCommand root = [DesignCommand.Create(), CodegenCommand.Create()];

    [Theory]
    [InlineData("desing s.toml", "'desing' is no command. Did you mean 'design'?")]
    [InlineData("help desing", "'desing' is no command. Did you mean 'design'?")]
    [InlineData("plot", "'plot' is no command.")]
    [InlineData("design s.toml --reprot r.html", "'--reprot' is no option of eobs design. Did you mean '--report'?")]
    [InlineData("design --reprot=r.html s.toml", "'--reprot' is no option of eobs design. Did you mean '--report'?")]
    [InlineData("design s.toml -report r.html", "'-report' is no option of eobs design. Did you mean '--report'?")]
    [InlineData("codegen d.json --precision flaot", "--precision: 'flaot' is not one of double, float. Did you mean 'float'?")]
    [InlineData("design --reprot --help", null)]
    [InlineData("design -o --odd.json -- --spec.toml", null)]
    [InlineData("--version", null)]
    public void A_misspelt_word_is_named_with_what_was_probably_meant(string typed, string? mistake) =>
        Assert.Equal(mistake, Spelling.Mistake(root, Spelling.Normalise(root, typed.Split(' '))));

    [Theory]
    [InlineData("help", "--help")]
    [InlineData("help design", "design --help")]
    [InlineData("codegen C -o C --target C", "codegen C -o C --target c")]
    [InlineData("codegen d --target=C# --precision Float", "codegen d --target=csharp --precision float")]
    [InlineData("codegen d --target CortexM4", "codegen d --target cortex-m4")]
    public void Help_is_a_command_and_a_choice_may_be_written_in_any_case(string typed, string meant) =>
        Assert.Equal(meant.Split(' '), Spelling.Normalise(root, typed.Split(' ')));

    [Fact]
    public void The_program_ends_on_a_misspelt_flag_with_status_2()
    {
        using var folder = new TempFolder();
        var result = Eobs.Run(folder, "design", "--reprot");
        Assert.Equal(2, result.ExitCode);
        Assert.EndsWith("Did you mean '--report'? See 'eobs design --help'.", result.Error.Trim(), StringComparison.Ordinal);
    }
}
