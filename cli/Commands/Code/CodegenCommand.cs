using System.CommandLine;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary><c>eobs codegen</c>: from a design to a folder of source code.</summary>
internal static class CodegenCommand
{
    private const string DbcTarget = "dbc";

    private static readonly OrderedDictionary<string, Target> Targets = new()
    {
        ["csharp"] = Target.CSharp,
        ["c"] = Target.C,
        ["cortex-m4"] = Target.CortexM4,
        ["fmu"] = Target.Fmu,
        ["arduino"] = Target.Arduino,
    };

    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design file, or a spec." };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The folder to write. A name that ends in .fmu or .dbc gives that file alone.",
            HelpName = "DIR",
            Required = true,
        };
        var target = new Option<string>("--target")
        {
            Description = "A C# node project, a C library, firmware for a Cortex-M4F, an FMI 2.0 FMU, an Arduino library, " +
                "or the DBC file of the CAN frames in which nodes send their estimates.",
            DefaultValueFactory = _ => "csharp",
        }.AcceptOnlyFromAmong([.. Targets.Keys, DbcTarget]);
        var precision =
            new Option<string>("--precision") { Description = "By default float for cortex-m4 and arduino, else double." }
            .AcceptOnlyFromAmong("double", "float");
        var agent = new Option<int?>("--agent")
        {
            Description = "Generate for this agent alone; by default the code serves any.",
            HelpName = "I",
        };
        var estimateId = new Option<string?>("--estimate-id")
        {
            Description = "For dbc: the first CAN identifier of agent 1, as in the nodes' estimate_id.",
            HelpName = "ID",
        };
        var json = new Option<bool>("--json") { Description = "Print the summary as JSON." };
        var command = new CommandWithExample(
            "codegen",
            "Generate allocation-free observer code.",
            "eobs codegen design.json -o node --target csharp",
            "eobs codegen design.json -o observer --target c --precision float",
            "eobs codegen design.json -o firmware --target cortex-m4 --agent 3",
            "eobs codegen design.json -o platoon.fmu --target fmu",
            "eobs codegen design.json -o platoon.dbc --target dbc --estimate-id 0x600")
        {
            design, output, target, precision, agent, estimateId, json,
        };
        command.SetAction(parsed =>
        {
            var (path, folder) = (parsed.GetRequiredValue(design), parsed.GetRequiredValue(output));
            return (parsed.GetRequiredValue(target), parsed.GetValue(estimateId)) switch
            {
                (DbcTarget, { } id) => DbcCommand.Run(path, folder, id, parsed.GetValue(agent), parsed.GetValue(json)),
                (DbcTarget, null) =>
                    throw new InputException("--target dbc needs the nodes' first identifier: --estimate-id 0x600"),
                (var name, null) =>
                    Run(path, folder, name, parsed.GetValue(precision), parsed.GetValue(agent), parsed.GetValue(json)),
                _ => throw new InputException("--estimate-id belongs to --target dbc"),
            };
        });
        return command;
    }

    private static int Run(string path, string folder, string targetName, string? precisionName, int? agent, bool json)
    {
        var target = Targets[targetName];
        Precision? precision = precisionName switch { "float" => Precision.Binary32, "double" => Precision.Binary64, _ => null };
        OutputFile.CheckDistinct([folder], [path]);
        CodegenSummary summary;
        ObserverDesign design;
        using (var progress = new ProgressLine("reading the design"))
        {
            design = ObserverDesign.Load(path, progress.Report);
            progress.Report("generating");
            var code = GeneratedCode.For(design, target, precision, agent);
            ICostSummary cost = code.KalmanCost is { } kalman
                ? new KalmanCostSummary(code, kalman)
                : new FixedGainCostSummary(code, design.AsFixedGain());
            summary = new CodegenSummary(design.Fleet.Name, targetName, folder, code, cost) { Fmu = code.Write(folder) };
        }

        if (design is FixedGainDesign gains && gains.Certificate.GainsChecksum != DesignFingerprint.OfGains(gains))
        {
            Console.Error.WriteLine($"eobs: warning: {path}: its gains have been edited, so its certificate no longer holds");
        }

        if (json)
        {
            summary.WriteJson(Console.OpenStandardOutput());
        }
        else
        {
            summary.WriteText(Console.Out);
        }

        return ExitCode.Done;
    }
}
