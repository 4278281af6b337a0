namespace EmbeddedObserver.Codegen.Tests.Targets.CSharp;

public class NodeProjectTests
{
    [Fact]
    public void The_node_project_builds_outside_the_checkout_without_designer_or_compiler_and_knows_its_agent()
    {
        using var folder = new TempFolder();
        GeneratedCode.For(Platoon.Gated, Target.CSharp, agent: 3).WriteTo(folder.PathOf("my node"));

        // The native-node benchmark runs the native compiler, which takes a minute.
        var build = ExternalProgram.Run(
            "dotnet", ["build", "my node", "-o", "out", "-warnaserror", "-p:PublishAot=false", "-p:NuGetAudit=false",
                "--disable-build-servers"], folder.Root);
        var run = ExternalProgram.Run(
            "dotnet", ["out/platoon-node.dll", "--agent", "2", "--broker", "mqtt://127.0.0.1:1"], folder.Root);

        Assert.True(build.ExitCode == 0, build.ToString());
        Assert.Equal(["MQTTnet.dll", "System.IO.Ports.dll", "platoon-node.dll"],
            Directory.GetFiles(folder.PathOf("out"), "*.dll").Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Equal((2, "platoon-node: --agent: this program has no agent 2"), (run.ExitCode, run.Error.TrimEnd()));
    }
}
