using System.CommandLine;
using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Designs;
using EmbeddedObserver.Cli.Reports.Designs.Kalman;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil;
using EmbeddedObserver.Hil.Scenarios;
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
        var name = new Argument<string>("NAME")
        {
            Description = "The platoon has fixed gains. The trucks have a Kalman observer, drive in the plane, and come and go.",
            DefaultValueFactory = _ => "platoon",
        };
        name.AcceptOnlyFromAmong("platoon", "trucks");
        var command = new CommandWithExample(
            "demo",
            "Design a platoon's observers, generate their code, and run its nodes over serial ports and MQTT " +
            "in a simulated drive.",
            "eobs demo",
            "eobs demo trucks -o my-demo") { name, folder };
        command.SetAction((parsed, cancellation) => Task.Run(
            () => Run(parsed.GetValue(name) == "trucks", parsed.GetRequiredValue(folder), cancellation), cancellation));
        return command;
    }

    private static int Run(bool isTrucks, string folder, CancellationToken cancellation)
    {
        var (files, drive) = (new ResultFiles(folder), Example.Named(isTrucks ? "winding-road" : "tunnel"));
        var (designFile, code, plot) =
            (Path.Combine(folder, "design.json"), Path.Combine(folder, "code"), Path.Combine(folder, "errors.svg"));
        files.Check([]);

        var design = ObserverDesign.Parse(drive.Partner!.Text, drive.Partner.FileName);
        Console.WriteLine($"1. Designed {Terminal.Bold(design.Fleet.Name)}: {Describe(design)}");

        GeneratedCode.For(design, Target.CSharp).WriteTo(code);
        design.Save(designFile);
        Console.WriteLine("2. Generated the observers' C# code");

        Console.WriteLine($"3. Running that code in the rig. {drive.Description}\n");
        RigResult result;
        using (var progress = new ProgressLine("compiling"))
        {
            var scenario = ScenarioFile.Parse(drive.Text, drive.FileName, design).On(DeviceKind.Node);
            result = Rig.Run(scenario, folder, new RigOptions { Progress = progress.Report }, cancellation);
            OutputFile.WriteText(files.Report, RunReport.Html(result.Record));
            OutputFile.WriteText(plot, isTrucks ? TrucksPlot(result.Record) : Plot(result.Record));
        }

        RigText.Write(Console.Out, result, report: null);
        Console.WriteLine($"""

            Plot    {plot}
            Report  {files.Report}
            Design  {designFile}
            Code    {code}

            For a fleet of your own, start with 'eobs init{(isTrucks ? " winding-road" : "")}'.
            """);
        return result.Record.Passed ? ExitCode.Done : ExitCode.No;
    }

    private static string Describe(ObserverDesign design) => design is FixedGainDesign gains
        ? $"{DesignFacts.Fleet(gains.Spec)}\n   {DesignFacts.Benefit(gains.Sampled)}"
        : KalmanModelFacts.Fleet(((KalmanDesign)design).Spec);

    /// <summary>The errors of place and of gap, with and without the others' help, on the same scales.</summary>
    private static string TrucksPlot(RunRecord run)
    {
        var view = new TraceView(run);
        var quantities = ErrorTable.Quantities(run);
        var (place, gap) = (quantities[0], quantities.First(quantity => quantity.IsGap));
        Chart Errors(string title, string yLabel, Quantity quantity, int estimator)
        {
            var reach = 1.05 * quantity.Of(run.Errors[1]).Worst;
            var chart = view.Chart(title, yLabel, view.Errors(quantity, estimator));
            return chart with { YRange = (quantity.IsGap ? -reach : 0, reach), Height = 220 };
        }

        return ChartSvg.Document(
            Errors("Distributed Kalman observers (simulated; shaded: a tunnel without GNSS)", "position error (m)", place, 0),
            Errors("Each truck alone on the same samples", "position error (m)", place, 1),
            Errors("Each truck's own estimate of its gap", "gap error (m)", gap, 0),
            Errors("The gap from the estimates of trucks alone", "gap error (m)", gap, 1));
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
