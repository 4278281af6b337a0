using System.Diagnostics;
using System.Globalization;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>
/// Publishes the platoon's node project outside the checkout, and runs the native program against a broker on loopback.
/// </summary>
internal static class NativeNodeSuite
{
    private const int Steps = 200;

    public static void Run(string[] arguments)
    {
        using var folder = new TempFolder();
        GeneratedCode.For(DesignFile.Load(Checkout.Example("platoon.toml")), Target.CSharp).WriteTo(folder.PathOf("node"));
        var native = Publish(folder, "native");
        var arm = Publish(folder, "arm", "-r", "linux-arm64");
        Console.WriteLine($"| build | size without debug symbols | peak resident memory in {Steps} steps |");
        Console.WriteLine("|---|--:|--:|");
        Console.WriteLine($"| NativeAOT | {Megabytes(native)} | {Megabytes(PeakMemory(folder.PathOf("native/platoon-node")))} |");
        Console.WriteLine($"| self-contained linux-arm64 | {Megabytes(arm)} | not run |");
    }

    private static long Publish(TempFolder folder, string output, params string[] options)
    {
        var result = ExternalProgram.Run(
            "dotnet", ["publish", "node", "-o", output, "--disable-build-servers", .. options], folder.Root, seconds: 900);
        return result.ExitCode == 0 && !result.Output.Contains("warning", StringComparison.Ordinal)
            ? new DirectoryInfo(folder.PathOf(output)).GetFiles().Where(file => file.Extension is not (".dbg" or ".pdb"))
                .Sum(file => file.Length)
            : throw new InvalidOperationException($"dotnet publish: {result}");
    }

    /// <summary>The node runs in real time, and gets a sample for each estimate that it publishes.</summary>
    private static long PeakMemory(string program)
    {
        var topics = new Topics("platoon", 2);
        using var broker = new EmbeddedBroker();
        using var estimates = new SemaphoreSlim(0);
        using var link =
            new MqttLink(BrokerOptions.Parse(broker.Url), "benchmark", [topics.Estimate], (_, _, _) => estimates.Release());
        link.Start();
        using var node = Process.Start(
            new ProcessStartInfo(program, ["--agent", "2", "--broker", broker.Url]) { RedirectStandardError = true })!;
        try
        {
            for (var step = 0; step < Steps; step++)
            {
                link.Publish(topics.Sensor, estimates.Wait(TimeSpan.FromSeconds(30))
                    ? """{"y": [1]}"""u8
                    : throw new TimeoutException("The node is silent."));
            }

            return node.PeakWorkingSet64;
        }
        finally
        {
            node.Kill();
            node.WaitForExit();
        }
    }

    private static string Megabytes(long bytes) => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e6:F1} MB");
}
