using System.Text.Json;

namespace EmbeddedObserver.Cli.Tests.Commands.Code;

public sealed class CodegenCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void Firmware_is_in_float_and_the_summary_gives_operations_state_size_and_precision_lost()
    {
        var result = Eobs.Run(folder, "codegen", Checkout.Example("platoon.toml"), "-o", "my firmware", "--target", "cortex-m4");

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Matches(
            @"(?s)cortex-m4, float.*operations +\d+.*state size +\d+ bytes.*From 1,000,000 on.*make -C ""my firmware"" test",
            result.Output);
        Assert.Contains("typedef float platoon_real_t;", File.ReadAllText(folder.PathOf("my firmware/platoon_observer.h")),
            StringComparison.Ordinal);
    }

    [Fact]
    public void The_json_summary_names_every_file_and_a_file_of_the_user_is_never_replaced()
    {
        var result = Eobs.Run(folder, "codegen", Checkout.Example("platoon.toml"), "-o", "node", "--agent", "1", "--json");
        var summary = JsonElement.Parse(result.Output);
        folder.Write("other/Program.cs", "mine");
        var refusal = Eobs.Run(folder, "codegen", Checkout.Example("platoon.toml"), "-o", "other");

        Assert.Equal(1, summary.GetProperty("neighbours").GetInt32());
        Assert.Equal(summary.GetProperty("files").GetArrayLength() + 1,
            Directory.GetFiles(folder.PathOf("node"), "*", SearchOption.AllDirectories).Length);
        Assert.Equal(2, refusal.ExitCode);
        Assert.Contains("Program.cs: was not written by eobs codegen", refusal.Error, StringComparison.Ordinal);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(folder.PathOf("other")))));
    }

    public void Dispose() => folder.Dispose();
}
