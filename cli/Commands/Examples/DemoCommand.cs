using System.CommandLine;
using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Designs;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Cli.Commands.Examples;

internal static class DemoCommand
{
    public static Command Create()
    {
        var folder = new Option<string>("--output", "-o")
        {
            HelpName = "DIR",
            Description = "The folder for the design, the code and the plots.",
            DefaultValueFactory = _ => "eobs-demo",
        };
        var command = new CommandWithExample(
            "demo",
            "Design a platoon's observers, generate their code, and run five nodes over serial ports and MQTT " +
            "in a simulated drive.",
            "eobs demo",
            "eobs demo -o my-demo") { folder };
        command.SetAction(
            (parsed, cancellation) => Task.Run(() => Run(parsed.GetRequiredValue(folder), cancellation), cancellation));
        return command;
    }

    private static int Run(string folder, CancellationToken cancellation)
    {
        var (files, tunnel) = (new ResultFiles(folder), Example.Named("tunnel"));
        var (designFile, code, plot) =
            (Path.Combine(folder, "design.json"), Path.Combine(folder, "code"), Path.Combine(folder, "errors.svg"));
        files.Check([]);

        var design = ObserverDesigner.Design(SpecReader.Parse(tunnel.Partner!.Text, tunnel.Partner.FileName));
        Console.WriteLine($"1. Designed {Terminal.Bold(design.Spec.Name)}: {DesignFacts.Fleet(design.Spec)}");
        Console.WriteLine($"   {DesignFacts.Benefit(design.Sampled)}");

        GeneratedCode.For(design, Target.CSharp).WriteTo(code);
        design.Save(designFile);
        Console.WriteLine("2. Generated the observers' C# code");

        Console.WriteLine($"3. Running that code in the rig. {tunnel.Description}\n");
        RigResult result;
        using (var progress = new ProgressLine("compiling"))
        {
            var scenario = ScenarioFile.Parse(tunnel.Text, tunnel.FileName, design);
            result = Rig.Run(scenario, folder, new RigOptions { Progress = progress.Report }, cancellation);
            OutputFile.WriteText(files.Report, RunReport.Html(result.Record));
            OutputFile.WriteText(plot, Plot(result.Record));
        }

        RigText.Write(Console.Out, result, report: null);
        Console.WriteLine($"""

            Plot    {plot}
            Report  {files.Report}
            Design  {designFile}
            Code    {code}

            For a fleet of your own, start with 'eobs init'.
            """);
        return result.Record.Passed ? ExitCode.Done : ExitCode.No;
    }

    /// <summary>The position errors with and without the neighbours' help, each on its own scale.</summary>
    private static string Plot(RunRecord run)
    {
        var view = new TraceView(run);
        var position = ErrorTable.Quantities(run)[0];
        return ChartSvg.Document(
            view.Banded(
                "Distributed observers (simulated; shaded: vehicle 3 has no position sensor)",
                "position error (m)", view.Errors(position), view.Agents.Max(agent => run.Subject.PredictedStd(0, agent))),
            view.Chart(
                "Uncoupled Kalman filters on the same samples", "position error (m)", view.Errors(position, estimator: 1)));
    }
}
