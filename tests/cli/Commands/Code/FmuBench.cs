using System.Globalization;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Cli.Tests.Commands.Code;

/// <summary>What the importer sets, step by step; see fmu_importer.py.</summary>
internal sealed record FmuPlan(double Start, double Step, IReadOnlyList<Dictionary<string, double>> Inputs)
{
    public int Split { get; init; } = 1;

    public int[][] Senders { get; init; } = [];
}

/// <summary>Holds the FMUs of one spec against <c>eobs replay</c>, through an importer in Python.</summary>
internal sealed class FmuBench : IDisposable
{
    private readonly Design design;

    public FmuBench(string spec) => design = ObserverDesign.Load(Folder.Write("spec.toml", spec));

    public TempFolder Folder { get; } = new();

    /// <summary>Checks a description against the standard's schema, and against rules that no schema holds.</summary>
    public static XDocument Validate(string description)
    {
        var schemas = new XmlSchemaSet { XmlResolver = XmlResolver.FileSystemResolver };
        schemas.Add(null, Require.Data("fmi2/fmi2ModelDescription.xsd"));
        var document = XDocument.Parse(description);
        document.Validate(schemas, null);

        var variables = document.Descendants("ScalarVariable").ToList();
        var outputs = variables.Index().Where(variable => (string?)variable.Item.Attribute("causality") == "output");
        Assert.Distinct(variables.Select(variable => (string?)variable.Attribute("name")));
        Assert.Distinct(variables.Select(variable => (string?)variable.Attribute("valueReference")));
        Assert.All(variables, variable =>
            Assert.Matches(@"^([A-Za-z_]\w*(\[\d+\])?(\.|$))+$", (string?)variable.Attribute("name")));
        Assert.Equal(
            outputs.Select(output => output.Index + 1),
            document.Descendants("Outputs").Elements().Select(unknown => (int)unknown.Attribute("index")!));
        Assert.Empty(document.Descendants("Real").Attributes("unit").Select(unit => unit.Value)
            .Except(document.Descendants("Unit").Attributes("name").Select(name => name.Value)));
        return document;
    }

    /// <summary>The rows of replay's estimates, each by its columns.</summary>
    public List<Dictionary<string, double>> Replay(params string[] arguments)
    {
        var result = Eobs.Run(Folder, ["replay", "spec.toml", .. arguments, "-o", "estimates.csv"]);
        Assert.True(result.ExitCode == 0, result.ToString());
        return Rows(File.ReadLines(Folder.PathOf("estimates.csv")));
    }

    /// <summary>A table of numbers without its empty cells.</summary>
    public static List<Dictionary<string, double>> Rows(IEnumerable<string> lines)
    {
        var table = lines.Select(line => line.Split(',')).ToList();
        return [.. table.Skip(1).Select(row => table[0].Zip(row).Where(cell => cell.Second.Length > 0)
            .ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)))];
    }

    /// <summary>Generates an FMU for each agent, or with null for the fleet, and gives the outputs after each step.</summary>
    public List<Dictionary<string, double>> Import(FmuPlan plan, params int?[] agents)
    {
        Require.Linux();
        Require.Program("cc");
        var python = Require.Program("python3");
        var archives = agents.Select(agent => Folder.PathOf($"fmu{agent}.fmu")).ToList();
        foreach (var (agent, archive) in agents.Zip(archives))
        {
            GeneratedCode.For(design, Target.Fmu, agent: agent).WriteTo(archive);
        }

        var planPath = Folder.Write("plan.json", JsonSerializer.Serialize(plan, JsonSerializerOptions.Web));
        var importer = Checkout.PathOf("tests/cli/Commands/Code/fmu_importer.py");
        var result = ExternalProgram.Run(python, [importer, planPath, .. archives]);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonSerializer.Deserialize<List<Dictionary<string, double>>>(result.Output)!;
    }

    /// <summary>Asks of every row of a replay that the FMU has the same bits in that step.</summary>
    /// <param name="replayed">Replay's rows.</param>
    /// <param name="outputs">The FMU's outputs.</param>
    /// <param name="plan">What it was given.</param>
    /// <param name="columns">For each of replay's columns, the output of an agent.</param>
    public static void AssertSame(
        List<Dictionary<string, double>> replayed, List<Dictionary<string, double>> outputs, FmuPlan plan,
        Dictionary<string, string> columns)
    {
        Assert.True(replayed.Count > outputs.Count, "replay has a row for several agents in each step");
        foreach (var row in replayed)
        {
            var step = outputs[(int)Math.Round((row["time"] - plan.Start) / plan.Step)];
            Assert.Equal(row["time"], step[$"agent{row["agent"]}.estimate_time"], tolerance: 1e-9);
            Assert.All(columns, column => Assert.Equal(row[column.Key], step[$"agent{row["agent"]}.{column.Value}"]));
        }
    }

    public void Dispose() => Folder.Dispose();
}
