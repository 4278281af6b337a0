namespace EmbeddedObserver.Tests;

/// <summary>What a test needs from the machine. Without it the test skips, visibly.</summary>
internal static class Require
{
    /// <summary>The path of a program. With EOBS_REQUIRE_TOOLS set, as in CI, a missing one fails the test.</summary>
    public static string Program(string name)
    {
        var path = ExternalProgram.Find(name);
        if (path is null && Environment.GetEnvironmentVariable("EOBS_REQUIRE_TOOLS") is { Length: > 0 })
        {
            Assert.Fail($"{name} is not installed");
        }

        Assert.SkipWhen(path is null, $"{name} is not installed");
        return path;
    }

    /// <summary>The path of a file or folder of public test data, kept in EOBS_DATA or in ../shared/data.</summary>
    public static string Data(string relative)
    {
        var path = Path.Combine(Environment.GetEnvironmentVariable("EOBS_DATA") ?? Checkout.PathOf("../shared/data"), relative);
        Assert.SkipUnless(Path.Exists(path), $"the public test data {relative} is absent");
        return path;
    }

    /// <summary>For a test that takes many seconds.</summary>
    public static void LongTests() =>
        Assert.SkipUnless(Environment.GetEnvironmentVariable("EOBS_LONG_TESTS") is { Length: > 0 }, "slow; set EOBS_LONG_TESTS");

    public static void Linux() => Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
}
