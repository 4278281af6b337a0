namespace EmbeddedObserver.Tests;

/// <summary>Runs the scripts beside the tests, whose libraries write and decode files independently of ours.</summary>
internal static class PythonScript
{
    private const string Debians = "/usr/bin/python3";

    /// <summary>The script's output. Without one of its modules the test skips, or fails where the tools are required.</summary>
    public static string Run(string script, params string[] arguments)
    {
        var python = File.Exists(Debians) ? Debians : Require.Program("python3");
        var result = ExternalProgram.Run(python, [Checkout.PathOf($"tests/{script}"), .. arguments]);
        var isRequired = Environment.GetEnvironmentVariable("EOBS_REQUIRE_TOOLS") is { Length: > 0 };
        var lacksModule = result.Error.Contains("ModuleNotFoundError", StringComparison.Ordinal);
        Assert.SkipWhen(lacksModule && !isRequired, result.Error.TrimEnd().Split('\n')[^1]);
        Assert.True(result.ExitCode == 0, result.ToString());
        return result.Output;
    }
}
