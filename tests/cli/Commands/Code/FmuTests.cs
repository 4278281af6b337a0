using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Cli.Tests.Commands.Code;

public class FmuTests
{
    private static readonly string Platoon = File.ReadAllText(Checkout.Example("platoon.toml"));

    [Fact]
    public void The_fleet_and_the_wired_FMUs_of_its_agents_give_the_bits_of_replay()
    {
        using var bench = new FmuBench(Platoon.Replace("agents = 5", "agents = 2", StringComparison.Ordinal));
        var log = new PlatoonLog(60) { Fault = (row, car, error) => car == 2 && row is > 20 and < 40 ? double.NaN : error };
        var replayed = bench.Replay(log.WriteTo(bench.Folder), "--output", "X{i}", "--ahead", "Gap{i}", "--ahead-offset", "4.5");
        var plan = new FmuPlan(Start: 0, Step: 0.1, [.. FmuBench.Rows(log.Lines()).Select(InputsOf)]);
        var columns = new[] { "position", "speed", "acceleration" }.ToDictionary(state => state, state => $"estimate.{state}");

        FmuBench.AssertSame(replayed, bench.Import(plan, [null]), plan, columns);

        // With no link delay, the messages cross in the middle of a step.
        FmuBench.AssertSame(replayed, bench.Import(plan with { Split = 2, Senders = [[2], [1]] }, 1, 2), plan, columns);

        static Dictionary<string, double> InputsOf(Dictionary<string, double> row)
        {
            var inputs = new Dictionary<string, double>
            {
                ["agent2.z1.position"] = -(row["Gap2"] + PlatoonLog.CarLength),
                ["agent2.new.z1.position"] = 1,
            };
            foreach (var agent in Enumerable.Range(1, 2).Where(agent => row.ContainsKey($"X{agent}")))
            {
                inputs[$"agent{agent}.y.position"] = row[$"X{agent}"];
                inputs[$"agent{agent}.new.y.position"] = 1;
            }

            return inputs;
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void The_description_is_valid_whatever_the_names_and_has_the_units(int? agent)
    {
        var spec = File.ReadAllText(Checkout.Example("platoon-control.toml"));
        spec = Regex.Replace(
            spec, @"(?m)^states *=.*\nunits *=.*$",
            """states = ["1st <x>", "\"速度\" & co", "a"]""" + "\nunits = ['m', 'm/s', '']");
        using var folder = new TempFolder();
        var code = GeneratedCode.For(ObserverDesign.Load(folder.Write("spec.toml", spec)), Target.Fmu, agent: agent);

        var variables = FmuBench.Validate(code.Files["modelDescription.xml"]).Descendants("ScalarVariable").ToList();

        string? UnitOf(string description) => (string?)variables
            .First(variable => (string?)variable.Attribute("description") == description).Element("Real")!.Attribute("unit");
        Assert.Equal(("m", "m/s"), (UnitOf("a sample: position"), UnitOf("the estimate: \"速度\" & co")));
        Assert.Null(UnitOf("the estimate: a"));
    }

    [Fact]
    public void Without_a_compiler_the_archive_has_sources_alone_and_a_foreign_archive_is_never_replaced()
    {
        using var folder = new TempFolder();
        folder.Write("taken/platoon.fmu", "mine");
        var platoon = Checkout.Example("platoon.toml");

        var result = ExternalProgram.Run(
            "dotnet", [Eobs.Assembly, "codegen", platoon, "--target", "fmu", "-o", "out", "--json"], folder.Root,
            environment: new Dictionary<string, string> { ["CC"] = "none" });

        var summary = JsonElement.Parse(result.Output);
        using var archive = ZipFile.OpenRead(folder.PathOf(summary.GetProperty("fmu").GetString()!));
        Assert.Null(summary.GetProperty("platform").GetString());
        Assert.Equal(
            summary.GetProperty("files").EnumerateArray().Select(file => file.GetString()),
            archive.Entries.Select(entry => entry.FullName));
        Assert.Throws<InputException>(() => GeneratedCode.For(Design.Load(platoon), Target.Fmu).WriteTo(folder.PathOf("taken")));
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(folder.PathOf("taken")))));
    }
}
